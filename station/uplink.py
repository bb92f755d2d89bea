"""Sends heartbeats, and resends each tap until the hub itself confirms it."""

import threading
import uuid
from collections.abc import Callable

from station.outbox import Outbox
from station.schedule import Schedule
from station.signals import Signals
from wire import topics
from wire.messages import Confirm, Echo, Heartbeat, Pulse, ReaderHealth, Stamp, Taps
from wire.mqtt import Connection
from wire.settings import StationSettings
from wire.uptime import Uptime

_HEARTBEAT_MS = 1000
_OUT_OF_REACH_MS = 3000
_RECONNECT_MS = 10_000
_EVACUATE_EVERY_MS = 2000
_TICK_S = 0.05


class Uplink:
    def __init__(
        self,
        settings: StationSettings,
        outbox: Outbox,
        health: Callable[[], tuple[ReaderHealth, ...]],
        signals: Signals,
        uptime: Uptime,
    ) -> None:
        self._name = settings.name
        self._outbox = outbox
        self._health = health
        self._signals = signals
        self._uptime = uptime
        self._wake = threading.Event()
        self._echo: Echo | None = None
        self._hurry = False
        self._ordered: str | None = None
        self._sounding: str | None = None
        self._sounded_ms = 0
        self._schedule = Schedule()
        self._beat_ms = 0
        self._reported: tuple[ReaderHealth, ...] = ()
        self._reported_backlog = 0
        self._in_reach: bool | None = None
        self._started_ms = self._reconnected_ms = uptime.ms()
        self._connection = Connection(
            settings.login,
            client_id=f"allout-{uuid.uuid4().hex[:16]}",  # not the journal's id: cards get cloned
            topics=[topics.down(settings.name, "+")],
            on_message=self._received,
            on_ready=self._connected,
        )

    def wake(self) -> None:
        self._wake.set()

    def run(self, stop: threading.Event) -> None:
        self._connection.start()
        try:
            while not stop.is_set():
                self._wake.clear()
                self._sound_evacuation()
                self._send_heartbeat()
                self._send_taps()
                self._watch_hub()
                self._wake.wait(_TICK_S)
        finally:
            self._connection.stop()

    def _stamp(self) -> Stamp:
        # Read in this order, a tap after `last_seq` is never much older than `sent_ms`.
        echo, sent_ms = self._echo, self._uptime.ms()
        journal, last_seq = self._outbox.position
        return Stamp(
            boot=self._uptime.boot, sent_ms=sent_ms, journal=journal, last_seq=last_seq, echo=echo
        )

    def _sound_evacuation(self) -> None:
        """Only the hub's word ends it: losing the hub does not."""
        ordered, now = self._ordered, self._uptime.ms()
        changed = ordered != self._sounding
        if changed or (ordered and now - self._sounded_ms >= _EVACUATE_EVERY_MS):
            self._signals.evacuation(in_force=ordered is not None)
            self._sounding, self._sounded_ms = ordered, now
        if changed:
            self._hurry = True

    def _send_heartbeat(self) -> None:
        readers, backlog, now = self._health(), self._outbox.backlog, self._uptime.ms()
        changed = [r for i, r in enumerate(readers) if self._reported[i : i + 1] != (r,)]
        for reader in changed:
            self._signals.reader(reader)
        caught_up = self._reported_backlog > 0 and backlog == 0
        if changed or caught_up or self._hurry or now - self._beat_ms >= _HEARTBEAT_MS:
            self._hurry, self._beat_ms = False, now
            self._reported, self._reported_backlog = readers, backlog
            beat = Heartbeat(
                stamp=self._stamp(),
                readers=readers,
                backlog=backlog,
                journal_ok=self._outbox.disk_ok,
                evacuation=self._sounding,
            )
            self._connection.publish(topics.up(self._name, "heartbeat"), beat.encode())

    def _send_taps(self) -> None:
        if not self._connection.ready:
            self._schedule = Schedule()
            return
        if due := self._schedule.due(self._outbox.waiting(), self._uptime.ms()):
            message = Taps(stamp=self._stamp(), taps=tuple(due))
            self._connection.publish(topics.up(self._name, "taps"), message.encode())

    def _watch_hub(self) -> None:
        echo, now = self._echo, self._uptime.ms()
        heard_ms = echo.heard_ms if echo else self._started_ms
        in_reach = now - heard_ms < _OUT_OF_REACH_MS
        if in_reach != self._in_reach and (echo or not in_reach):
            self._in_reach = in_reach
            self._signals.hub(in_reach)
        if now - max(heard_ms, self._reconnected_ms) > _RECONNECT_MS:
            # A broker can keep a connection alive and lose its subscription.
            self._reconnected_ms = now
            self._connection.reconnect()

    def _connected(self) -> None:
        self._reconnected_ms = self._uptime.ms()
        self._hurry = True
        self.wake()

    def _received(self, topic: str, payload: bytes) -> None:
        if topic == topics.down(self._name, "pulse"):
            pulse = Pulse.decode(payload)
            self._echo = Echo(
                timeline=pulse.timeline, hub_ms=pulse.hub_ms, heard_ms=self._uptime.ms()
            )
            self._ordered = pulse.evacuation
            if pulse.hurry:
                self._hurry = True
        elif topic == topics.down(self._name, "confirm"):
            for tap, note in self._outbox.confirm(Confirm.decode(payload).taps):
                self._signals.confirmed(tap, note)
        self.wake()
