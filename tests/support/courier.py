"""Carries a simulated door's journal to the hub of a Night, through the real inbox."""

from hub.inbox.folder import Answer, Inbox, Request
from hub.inbox.intake import Intake
from hub.store.log import Log
from wire.export import Export, Head, Record, seal, write_export


class Courier:
    def __init__(self, night, folder):
        self.night, self.inbox = night, Inbox(folder)
        self.true_times = {}
        self.after_turn = lambda: None

    def tap(self, door, pad, tag):
        door.tap(pad, tag)
        self.true_times[door.name, door.seq] = self.night.true

    def export(self, door, wall_error=lambda seq: 0, **head):
        """Of the taps that wait at the door. `wall_error` is asked about 0 for the export."""
        records = [
            Record(entry=tap, wall_ms=self.true_times[door.name, seq] + wall_error(seq))
            for seq, tap in door.waiting.items()
        ]
        fields = {
            "station": door.name,
            "journal": door.name,
            "entries": len(records),
            "boot": door.boot,
            "uptime_ms": door.ms(),
            "wall_ms": self.night.true + wall_error(0),
            "battery_clock": True,
            "seal": seal(door.name, "invented"),
        }
        return write_export(Export(Head(**fields | head), records))

    def post(self, text, **options):
        hub, wall_ms = self.night.hub, self.night.true
        fields = {"boot": hub.boot, "uptime_ms": hub.ms(), "wall_ms": wall_ms, **options}
        return self.inbox.post(Request(name="door.log", text=text, **fields))

    def take(self):
        Intake(self.inbox, self.night.writer, self.log, self._turn).take_all()

    def hand_in(self, text, **options):
        slot = self.post(text, awaited=True, **options)
        self.take()
        return Answer.model_validate_json(slot.answer.read_text())

    @property
    def log(self):
        return Log(self.night._database)

    def logged(self, door):
        """Its lines, whatever incident they are filed under, in the journal's order."""
        lines = self.log._lines(True)
        source = f"{door.name}/{door.name}"
        return sorted((it for it in lines if it.when.source == source), key=lambda it: it.when.seq)

    def _turn(self, answer):
        self.night.writer.turn()
        self.after_turn()
        return answer.result(timeout=0)
