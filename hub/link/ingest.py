"""Takes in stations' messages, on the writer's thread, and answers them."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from hub.accountability.ledger import Ledger
from hub.clock import HubClock
from hub.link.clocks import StationClocks
from hub.link.health import StationHealth
from hub.link.notes import note_for
from hub.store.recorder import Recorder
from wire import topics
from wire.messages import MAX_TAPS, Confirm, Heartbeat, Pulse, Receipt, Tap, Taps

# A round trip takes milliseconds. Past this, a tap is shown with an approximate time.
_WAIT_FOR_CLOCK_MS = 1000

Publish = Callable[[str, bytes], None]


@dataclass
class _Held:
    boot: str
    until: int
    taps: dict[str, Tap] = field(default_factory=dict)


def _key(tap: Tap) -> str:
    # Boot and uptime are included so that a copied or restored journal, which hands out the same
    # sequence numbers again, cannot have its new taps mistaken for duplicates.
    return f"tap:{tap.journal}:{tap.seq}:{tap.boot}:{tap.uptime_ms}"


class Ingest:
    def __init__(
        self,
        ledger: Ledger,
        recorder: Recorder,
        clock: HubClock,
        clocks: StationClocks,
        health: StationHealth,
        publish: Publish,
    ) -> None:
        self._ledger = ledger
        self._recorder = recorder
        self._clock = clock
        self._clocks = clocks
        self._health = health
        self._publish = publish
        self._held: dict[str, _Held] = {}
        self._receipts: dict[str, dict[str, Receipt]] = defaultdict(dict)
        self._spread: str | None = None

    def receive(self, station: str, message: Heartbeat | Taps, received_uptime_ms: int) -> None:
        boot = message.stamp.boot
        if correction := self._clocks.learn(station, message.stamp, received_uptime_ms):
            self._ledger.correct_clock(correction, station, self._clock.now())
            self._health.move_on(correction.shift(after_gap=True))
        exact, now = self._clocks.is_exact(station, boot), self._clock.now()
        if isinstance(message, Heartbeat):
            self._health.heartbeat(station, message, now)
            self._ledger.confirm_evacuation(station, message.evacuation, now)
        else:
            self._health.taps_arrived(station)
            held = self._held.setdefault(station, _Held(boot, now + _WAIT_FOR_CLOCK_MS))
            held.taps.update({_key(tap): tap for tap in message.taps})
        if isinstance(message, Heartbeat) or not exact:
            self._pulse(station, hurry=not exact)
        self.release()

    def spread_evacuation(self, stations: Iterable[str]) -> None:
        """Every pulse carries the order. This only saves waiting for the next one."""
        if (evacuation := self._evacuation()) != self._spread:
            self._spread = evacuation
            for station in {*stations, *self._health.states}:
                self._pulse(station, hurry=False)

    def release(self) -> None:
        """Log the taps whose station's clock is known, or has been waited for long enough."""
        now = self._clock.now()
        for station, held in list(self._held.items()):
            if now >= held.until or self._clocks.is_exact(station, held.boot):
                del self._held[station]
                self._log(station, held.taps, now)

    def confirm(self) -> None:
        """Call only when every line is on disk."""
        for station, by_key in self._receipts.items():
            receipts = tuple(by_key.values())
            # Half a batch at a time, so that long names cannot take a message over the limit.
            for start in range(0, len(receipts), MAX_TAPS // 2):
                message = Confirm(taps=receipts[start : start + MAX_TAPS // 2])
                self._publish(topics.down(station, "confirm"), message.encode())
        self._receipts.clear()

    def _evacuation(self) -> str | None:
        evacuation = self._ledger.scene.evacuation
        return evacuation.id if evacuation else None

    def _pulse(self, station: str, hurry: bool) -> None:
        pulse = Pulse(
            timeline=self._clock.anchor.timeline,
            hub_ms=self._clock.now(),
            hurry=hurry,
            evacuation=self._evacuation(),
        )
        self._publish(topics.down(station, "pulse"), pulse.encode())

    def _log(self, station: str, taps: dict[str, Tap], now: int) -> None:
        duplicates = self._recorder.known(taps)
        for key, tap in sorted(taps.items(), key=lambda item: item[1].seq):
            note = ""
            if key not in duplicates:
                when = self._clocks.place(station, tap, now)
                line = self._ledger.tap(station, tap.pad, tap.tag, when, key, now)
                note = note_for(line, self._ledger)
            receipt = Receipt(journal=tap.journal, seq=tap.seq, note=note)
            self._receipts[station].setdefault(key, receipt)
        self._recorder.add(self._ledger.take_new_lines())
