"""Everything that stands at the door, as the lights, the terminal and the screen all show it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from station.contact import Contact
from station.watch.memory import Memory
from wire.messages import ReaderHealth
from wire.uptime import Uptime

# What was kept on disk may be stale, so a hub that is in reach gets time to say so.
_SETTLING_MS = 4000
_FOR_GOOD_MS = 2**62

Kind = Literal["evacuation", "emergency", "overdue", "fault"]
"""Worst first."""
_Found = Iterator[tuple[Kind, str, str, int]]
"""Each alarm's kind, cause and text, and until when command has silenced it."""


@dataclass(frozen=True)
class Alarm:
    kind: Kind
    cause: str
    """Stays the same for as long as it is the same alarm."""
    text: str
    sounding: bool


@dataclass(frozen=True)
class Status:
    alarms: tuple[Alarm, ...] = ()
    """Worst first."""
    readers: tuple[ReaderHealth, ...] = ()
    in_reach: bool | None = None
    evacuation: str | None = None
    reading_out: bool = False
    """The `door` pad reads OUT just now."""
    lent_pad: str | None = None


class Lookout:
    """Does no I/O and takes no lock, so the alarms go on whatever else is stuck."""

    def __init__(self, uptime: Uptime, contact: Contact, memory: Memory) -> None:
        self.readers: Callable[[], tuple[ReaderHealth, ...]] = tuple
        self.disk_ok: Callable[[], bool] = lambda: True
        self.signals_problem: Callable[[], str] = str
        self.reading_out: Callable[[int], bool] = lambda _: False
        self._uptime, self._contact, self._memory = uptime, contact, memory
        self._settled_ms = uptime.ms() + _SETTLING_MS
        self._quiet_until: dict[str, int] = {}

    def status(self) -> Status:
        now, evacuation, loan = self._uptime.ms(), self._contact.evacuation, self._contact.loan
        readers = self.readers()
        found = [*self._people(evacuation, now), *self._faults(readers)]
        for over in self._quiet_until.copy().keys() - {cause for _, cause, _, _ in found}:
            self._quiet_until.pop(over, None)
        alarms = tuple(
            Alarm(kind, cause, text, now >= max(quiet, self._quiet_until.get(cause, 0)))
            for kind, cause, text, quiet in found
        )
        lent = loan.pad if loan else None
        return Status(
            alarms, readers, self._contact.in_reach, evacuation, self.reading_out(now), lent
        )

    def silence(self) -> None:
        """It clears nothing. An alarm about people sounds again, and a new one sounds at once."""
        again = self._uptime.ms() + self._memory.watch.directory.roster.resound_ms
        for alarm in self.status().alarms:
            self._quiet_until[alarm.cause] = _FOR_GOOD_MS if alarm.kind == "fault" else again

    def _people(self, evacuation: str | None, now: int) -> _Found:
        watch, settled = self._memory.watch, now >= self._settled_ms
        if evacuation:
            text = "EVACUATE EVACUATE EVACUATE: everyone out, then tap OUT"
            yield "evacuation", evacuation, text, 0
        if press := watch.mayday:
            how = "telling command" if self._contact.in_reach else "NO HUB, USE THE RADIO"
            yield "emergency", f"press {press}", f"MAYDAY at this door: {how}", 0
        for it in watch.emergencies if settled or self._memory.is_current else ():
            text = f"{it.kind.upper()}: {it.name}"
            yield "emergency", f"{it.kind} {it.subject}", text, it.quiet_until
        for clock in watch.clocks if settled else ():
            if clock.ours and clock.overdue(now):
                name = watch.directory.person(clock.member, clock.name).name
                lost = " (time unknown since this station lost power)" * (clock.due_ms is None)
                text = f"OVERDUE: {name}{lost}"
                yield "overdue", f"overdue {clock.member}", text, clock.quiet_until_ms

    def _faults(self, readers: tuple[ReaderHealth, ...]) -> _Found:
        for number, reader in enumerate(readers):
            if not reader.ok:
                text = f"FAULT    reader '{reader.pad}' is down: {reader.problem}"
                yield "fault", f"reader {number}", text, 0
        if not self.disk_ok():
            yield "fault", "disk", "FAULT    the disk cannot be written; tell the officer", 0
        if problem := self.signals_problem():
            yield "fault", "signals", f"FAULT    {problem}", 0
