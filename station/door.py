"""What happens when a tag is read, a button is pressed, or the officer speaks for someone.

Each is committed first and signalled second, so a signal of success means that it is on disk.
"""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal

from station.contact import Contact
from station.outbox import Outbox
from station.pads import PadName
from station.readers import Reader
from station.signals.patterns import CueName
from station.watch.directory import NO_ROSTER, Directory
from wire.documents import Person
from wire.tags import UNKNOWN_PREFIX, is_cut_short, is_random
from wire.uptime import Uptime

# Taps do not prolong it, or someone going in behind a crew coming out would be shown outside.
READS_OUT_MS = 5000

_CUES: dict[str, tuple[CueName, CueName]] = {
    "in": ("in", "in_doubtful"),
    "out": ("out", "out_doubtful"),
}


@dataclass(frozen=True)
class LastTap:
    cue: CueName
    heading: str
    name: str
    caution: str
    at_ms: int


class Door:
    def __init__(
        self,
        uptime: Uptime,
        outbox: Outbox,
        directory: Directory,
        contact: Contact,
        signal: Callable[[CueName, str], None],
    ) -> None:
        self.last: LastTap | None = None
        self.on_recorded: Callable[[], None] = lambda: None
        self._uptime, self._outbox, self._directory = uptime, outbox, directory
        self._contact, self._signal = contact, signal
        self._reads_out = range(0)

    def reading_out(self, at_ms: int) -> bool:
        return at_ms in self._reads_out

    def press_out(self) -> None:
        now = self._uptime.ms()
        self._reads_out = range(now, now + READS_OUT_MS)

    def press_mayday(self) -> None:
        """Called by the signals' thread, which must not wait for the disk."""
        threading.Thread(target=self._mayday, args=(self._uptime.ms(),), daemon=True).start()

    def read(self, fitted: PadName, reader: Reader, pad: PadName, tag: str, at_ms: int) -> None:
        """`fitted` is what the pad is, and `pad` what it read as."""
        loan, whole = self._contact.loan, self._directory.whole(tag, reader.low_bytes)
        if pad == "door":
            pad = "out" if self.reading_out(at_ms) else "in"
        if is_random(tag):
            self._tell(
                "not_recorded", "ERROR", tag, "", "a phone's random id, NOT RECORDED; use your tag"
            )
        elif loan and loan.pad == fitted:
            self._add(at_ms, kind="enrol", tag=tag, low_bytes=reader.low_bytes, loan=loan.id)
            self._tell("enrolled", "ENROL", whole, "", "read for enrolling; NOT a tap")
        else:
            # Sent together, a tap and its card raise no alarm for an unknown tag.
            has_card = self._directory.may_declare(whole)
            with self._outbox.holding(tag) if has_card else nullcontext():
                on_disk = self._add(at_ms, pad=pad, tag=tag, low_bytes=reader.low_bytes)
                self._announce(pad, whole, on_disk)
                if has_card and (card := reader.card()):
                    self._add(at_ms, kind="declaration", tag=tag, card=card.model_dump())
                    if on_disk:
                        self._introduce(pad, whole)
            self.on_recorded()

    def misread(self, pad: PadName) -> None:
        self._tell("not_recorded", "ERROR", f"{pad.upper()} pad", "", "NOT RECORDED; tap again")

    def by_hand(self, way: Literal["in", "out"], person: Person, officer: str) -> bool:
        """Return whether it is on disk."""
        fields = {"member": person.id, "name": person.name[:120], "officer": officer}
        on_disk = self._add(self._uptime.ms(), kind="by_hand", pad=way, **fields)
        barred = "NOT QUALIFIED to enter" if way == "in" and not person.may_enter else ""
        self._tell_tap(way, f"by {officer}:", person.name, barred, on_disk)
        return on_disk

    def _mayday(self, at_ms: int) -> None:
        self._add(at_ms, kind="mayday")

    def _add(self, at_ms: int, pad: str = "", tag: str = "", **more: object) -> bool:
        on_disk = self._outbox.add(self._uptime.boot, at_ms, pad, tag, **more)
        self.on_recorded()
        return on_disk

    def _announce(self, pad: str, tag: str, on_disk: bool) -> None:
        unit = self._directory.roster.rings.get(tag)
        if unit and pad == "out" and on_disk:
            caution = "NOBODY IS OUT: each member must tap their own tag"
            self._tell("doubtful", "RING", tag, f"{unit} ring", caution)
        else:
            self._tell_tap(pad, tag, *self._describe(pad, tag), on_disk)

    def _introduce(self, pad: str, tag: str) -> None:
        """The tap has had its signal. Only a card that bars them calls for another."""
        name, caution = self._describe(pad, tag)
        if caution:
            self._tell_tap(pad, tag, name, caution, on_disk=True)
        else:
            self.last = LastTap(_cue(pad, False), pad.upper(), name, "", self._uptime.ms())

    def _describe(self, pad: str, tag: str) -> tuple[str, str]:
        """Who it is, and anything that the officer should look into."""
        directory = self._directory
        if unit := directory.roster.rings.get(tag):
            barred = [person.name for person in directory.crew(unit) if not person.may_enter]
            caution = f"NOT QUALIFIED to enter: {', '.join(barred)}"
            return f"{unit} ring", caution if barred and pad == "in" else ""
        person = directory.owner(tag)
        name = person.name + " (self-declared)" * person.declared
        if is_cut_short(tag):
            return name, "id cut short: it may not be unique; tap again"
        if person.id.startswith(UNKNOWN_PREFIX) and not person.declared:
            return name, "" if directory.roster is NO_ROSTER else "UNKNOWN TAG: tell the officer"
        return name, "NOT QUALIFIED to enter" if pad == "in" and not person.may_enter else ""

    def _tell_tap(self, pad: str, source: str, name: str, caution: str, on_disk: bool) -> None:
        if on_disk:
            self._tell(_cue(pad, bool(caution)), pad.upper(), source, name, caution)
        else:
            caution = f"{pad.upper()} is NOT on disk; tell the officer"
            self._tell("not_recorded", "FAULT", source, name, caution)

    def _tell(self, cue: CueName, heading: str, source: str, name: str, caution: str) -> None:
        who = source if source in name or not name else f"{source} {name}"
        self._signal(cue, f"{heading:<8} {who}" + (f": {caution}" if caution else ""))
        self.last = LastTap(cue, heading, name or source, caution, self._uptime.ms())


def _cue(pad: str, doubtful: bool) -> CueName:
    return _CUES.get(pad, ("counted", "counted_doubtful"))[doubtful]
