"""Takes in stations' messages, on the writer's thread, and confirms them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from hub.accountability.facts import When
from hub.link.bulletin import Bulletin, Publish
from hub.link.filing import file_entry, key_of
from hub.link.lent_pad import LentPad
from hub.state import HubState
from hub.store.recorder import Recorder
from wire import topics
from wire.messages import MAX_TAPS, Confirm, EnrolRead, Entry, Heartbeat, Probe, Receipt, Taps

# A round trip takes milliseconds. Past this, a tap is shown with an approximate time.
_WAIT_FOR_CLOCK_MS = 1000


@dataclass
class _Held:
    boot: str
    until: int
    entries: dict[str, Entry] = field(default_factory=dict)


class Ingest:
    def __init__(self, state: HubState, recorder: Recorder, publish: Publish) -> None:
        self.lent_pad = LentPad(state.ledger, state.health)
        self.bulletin = Bulletin(state, self.lent_pad, publish)
        self._ledger = state.ledger
        self._clock = state.clock
        self._clocks = state.clocks
        self._health = state.health
        self._recorder = recorder
        self._publish = publish
        self._held: dict[str, _Held] = {}
        self._receipts: dict[str, dict[str, Receipt]] = defaultdict(dict)

    def receive(self, station: str, message: Heartbeat | Taps | Probe, received_ms: int) -> None:
        """`received_ms` is the uptime at which it came."""
        if isinstance(message, Probe):
            answer = Probe(id=message.id, hub_ms=self._clock.now())
            self._publish(topics.down(station, "probe"), answer.encode())
            return
        boot = message.stamp.boot
        if correction := self._clocks.learn(station, message.stamp, received_ms):
            self._ledger.correct_clock(correction, station, self._clock.now())
            self._health.move_on(correction.shift(after_gap=True))
        exact, now = self._clocks.is_exact(station, boot), self._clock.now()
        if isinstance(message, Heartbeat):
            self._health.heartbeat(station, message, now)
            self._ledger.confirm_evacuation(station, message.evacuation, now)
            self.bulletin.answer(station, message, hurry=not exact)
        else:
            self._health.taps_arrived(station)
            held = self._held.setdefault(station, _Held(boot, now + _WAIT_FOR_CLOCK_MS))
            held.entries.update({key_of(entry): entry for entry in message.taps})
            if not exact:
                self.bulletin.pulse(station, hurry=True)
        self.release()

    def release(self) -> None:
        """Log the entries whose station's clock is known, or has been waited for long enough."""
        now = self._clock.now()
        for station, held in list(self._held.items()):
            if now >= held.until or self._clocks.is_exact(station, held.boot):
                del self._held[station]
                self._log(station, held.entries, now)

    def file(self, station: str, timed: Iterable[tuple[Entry, When]], now: int) -> list[Entry]:
        """Log entries that came some other way than by the broker. Return those that were new."""
        by_key = {key_of(entry): (entry, when) for entry, when in timed}
        duplicates, new = self._recorder.known(by_key), []
        for key, (entry, when) in by_key.items():
            before = self._ledger.last_number
            if key not in duplicates:
                file_entry(self._ledger, station, entry, when, now)
            if self._ledger.last_number > before:
                new.append(entry)
        self._recorder.add(self._ledger.take_new_lines())
        return new

    def confirm(self) -> None:
        """Call only when every line is on disk."""
        for station, by_key in self._receipts.items():
            receipts = tuple(by_key.values())
            # Half a batch at a time, so that long names cannot take a message over the limit.
            for start in range(0, len(receipts), MAX_TAPS // 2):
                batch = receipts[start : start + MAX_TAPS // 2]
                message = Confirm(taps=batch, mark=self.bulletin.mark)
                self._publish(topics.down(station, "confirm"), message.encode())
        self._receipts.clear()

    def _log(self, station: str, entries: dict[str, Entry], now: int) -> None:
        duplicates = self._recorder.known(entries)
        for key, entry in sorted(entries.items(), key=lambda item: item[1].seq):
            note = ""
            if isinstance(entry, EnrolRead):
                note = self.lent_pad.read(entry, now)
            elif key not in duplicates:
                when = self._clocks.place(station, entry, now)
                note = file_entry(self._ledger, station, entry, when, now)
            receipt = Receipt(journal=entry.journal, seq=entry.seq, note=note)
            self._receipts[station].setdefault(key, receipt)
        self._recorder.add(self._ledger.take_new_lines())
