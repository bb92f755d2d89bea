"""The hub's connection to the broker. It pings itself, since "connected" proves nothing."""

from collections.abc import Callable

from wire import topics
from wire.address import Login
from wire.messages import Heartbeat, Probe, Taps
from wire.mqtt import Connection
from wire.refusal import Refusal
from wire.uptime import Uptime

_PING_MS = 1000
_LOST_MS = 3000
_RECONNECT_MS = 5000

MESSAGES: dict[str, type[Heartbeat | Taps | Probe]] = {
    "taps": Taps,
    "heartbeat": Heartbeat,
    "probe": Probe,
}

Deliver = Callable[[str, Heartbeat | Taps | Probe, int], None]


class Downlink:
    def __init__(self, login: Login, client_id: str, uptime: Uptime, deliver: Deliver) -> None:
        """`deliver` gets the station, its checked message, and the uptime at which it came."""
        self._uptime = uptime
        self._deliver = deliver
        self._answered = False
        self._answered_ms = self._pinged_ms = self._reconnected_ms = uptime.ms()
        self._connection = Connection(
            login, client_id, [topics.EVERY_STATION, topics.HUB_PING], self._received, self._ping
        )
        self.start = self._connection.start
        self.stop = self._connection.stop
        self.publish = self._connection.publish

    @property
    def silent_ms(self) -> int:
        return self._uptime.ms() - self._answered_ms

    @property
    def working(self) -> bool:
        return self._answered and self._connection.ready and self.silent_ms < _LOST_MS

    @property
    def problem(self) -> str:
        """Empty through a break short enough that stations' resends will cover it."""
        if self.silent_ms < _LOST_MS:
            return ""
        return self._connection.problem or "the broker is not passing messages"

    def tend(self) -> None:
        now = self._uptime.ms()
        if now - self._pinged_ms >= _PING_MS:
            self._ping()
        if min(self.silent_ms, now - self._reconnected_ms) >= _RECONNECT_MS:
            self._reconnected_ms = now
            self._connection.reconnect()

    def _ping(self) -> None:
        self._pinged_ms = self._uptime.ms()
        self.publish(topics.HUB_PING, b"{}")

    def _received(self, topic: str, payload: bytes) -> None:
        now = self._uptime.ms()
        if topic == topics.HUB_PING:
            self._answered, self._answered_ms = True, now
            return
        station, what = topics.parse_up(topic)
        if what not in MESSAGES:
            raise Refusal(f"a station sends only {', '.join(MESSAGES)}")
        self._deliver(station, MESSAGES[what].decode(payload), now)
