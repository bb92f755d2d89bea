"""Who is inside, as far as this station knows: the hub's last scene, and its own entries since.

An entry of ours stays pending until one run of the hub has both confirmed it and sent a scene
that takes it in. So no clock stops because the hub fell silent, restarted or lost its log.
Times here are this boot's uptime. A time from another boot is unknown, and counts as overdue.
"""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from station.watch.directory import Directory
from wire.documents import Emergency, Person, RosterDocument, SceneDocument
from wire.messages import ByHand, Declaration, Entry, Mark, MaydayPress, Tap

Key = tuple[str, int]


@dataclass(frozen=True)
class Clock:
    member: str
    name: str
    door: str
    due_ms: int | None
    ours: bool
    """They went in at this door, so their alarm is ours to sound."""
    entries: frozenset[Key] = frozenset()
    """Those that the hub has told us of."""
    quiet_until_ms: int = 0

    def overdue(self, now: int) -> bool:
        return self.due_ms is None or now >= self.due_ms


@dataclass(frozen=True)
class _CameOut:
    at_ms: int
    left_ms: int | None


@dataclass
class _Pending:
    entry: Entry
    ends: frozenset[Key] = frozenset()
    """For an exit, the entries that we knew of when it was made."""
    confirmed: Mark | None = None


class Watch:
    """`clocks`, `emergencies` and `mayday` are replaced whole, so any thread may read them."""

    def __init__(self, door: str, boot: str, journal: str) -> None:
        self.directory = Directory()
        self.clocks: tuple[Clock, ...] = ()
        self.emergencies: tuple[Emergency, ...] = ()
        """With `quiet_until` in this boot's uptime."""
        self.mayday: Key | None = None
        """The last press of our button, until the hub's scene speaks for it."""
        self._door, self._boot, self._journal = door, boot, journal
        self._lock = threading.Lock()
        self._scene = SceneDocument()
        self._run: str | None = None
        self._offset: int | None = None
        self._pending: dict[Key, _Pending] = {}
        self._inside: dict[str, Clock] = {}
        self._came_out: dict[str, _CameOut] = {}

    @property
    def pending(self) -> list[Entry]:
        with self._lock:
            return [pending.entry for pending in self._pending.values()]

    def note(self, entry: Entry) -> None:
        """Take an entry that was made after the present scene came."""
        with self._lock:
            leaving = (self._inside.get(who.id) for who in self._passing(entry, "out"))
            ends = frozenset(key for clock in leaving if clock for key in clock.entries)
            self._apply(self._pending.setdefault(entry.key, _Pending(entry, ends)))
            self.clocks = tuple(self._inside.values())

    def confirm(self, keys: Iterable[Key], mark: Mark | None) -> None:
        with self._lock:
            for key in keys:
                if key in self._pending:
                    self._pending[key].confirmed = mark

    def set_roster(self, roster: RosterDocument) -> None:
        with self._lock:
            self.directory.set_roster(roster)
            self._work_out()

    def in_doubt(self, scene: SceneDocument, run: str) -> set[int]:
        """Our entries that a new run of the hub does not show. It may never have heard of them."""
        if run == self._run:
            return set()
        had, has = (
            {seq for row in it.inside for journal, seq in row.entries if journal == self._journal}
            for it in (self._scene, scene)
        )
        return had - has

    def adopt(
        self, scene: SceneDocument, mark: Mark, offset: int | None, older: Sequence[Entry] = ()
    ) -> list[Entry]:
        """Return the entries to send again. `offset` is the hub's time less our uptime, and
        `older` are entries from before this scene that it may not take in."""
        with self._lock:
            again = list(older)
            kept = {entry.key: _Pending(entry) for entry in older}
            for key, pending in self._pending.items():
                if pending.confirmed and pending.confirmed.run != mark.run:
                    pending.confirmed = None
                    again.append(pending.entry)
                if not pending.confirmed or pending.confirmed.line > mark.line:
                    kept[key] = pending
            self._scene, self._run, self._offset, self._pending = scene, mark.run, offset, kept
            self.directory.set_scene(scene)
            self._work_out()
            return again

    def _work_out(self) -> None:
        scene, offset = self._scene, self._offset
        self._inside, self._came_out = {}, {}
        for row in scene.inside:
            self._inside[row.member] = Clock(
                member=row.member,
                name=self.directory.person(row.member).name,
                door=row.door,
                due_ms=None if offset is None else row.due_at - offset,
                ours=row.door == self._door or any(j == self._journal for j, _ in row.entries),
                entries=frozenset(row.entries),
                quiet_until_ms=0 if offset is None else row.quiet_until - offset,
            )
        if offset is not None:
            self._came_out = {o.member: _CameOut(o.at - offset, o.left_ms) for o in scene.came_out}
        if self.mayday not in self._pending:
            self.mayday = None
        for pending in self._pending.values():
            self._apply(pending)
        self.clocks = tuple(self._inside.values())
        # After a reboot these may be weeks old, and only the hub could ever end them.
        self.emergencies = tuple(
            replace(emergency, quiet_until=emergency.quiet_until - offset)
            for emergency in scene.emergencies
            if offset is not None
        )

    def _apply(self, pending: _Pending) -> None:
        entry = pending.entry
        at = entry.uptime_ms if entry.boot == self._boot else None
        if isinstance(entry, Declaration):
            self.directory.cards[entry.tag] = entry.card
        elif isinstance(entry, MaydayPress) and at is not None:
            self.mayday = entry.key
        for person in self._passing(entry, "in"):
            clock = self._inside.get(person.id) or Clock(
                person.id, person.name, self._door, self._due(person, at), True
            )
            self._inside[person.id] = replace(clock, ours=True)
        for person in self._passing(entry, "out"):
            if (inside := self._inside.get(person.id)) and _surely_ends(pending, inside):
                del self._inside[person.id]
                if at is not None:
                    left = None if inside.due_ms is None else max(0, inside.due_ms - at)
                    self._came_out[person.id] = _CameOut(at, left)

    def _due(self, person: Person, at: int | None) -> int | None:
        if at is None:
            return None
        last = self._came_out.get(person.id)
        if last is None or at - last.at_ms > self.directory.roster.same_cylinder_ms:
            return at + person.limit_ms
        return None if last.left_ms is None else at + min(last.left_ms, person.limit_ms)

    def _passing(self, entry: Entry, way: str) -> list[Person]:
        """Whom the entry takes through the door that way."""
        directory = self.directory
        if not isinstance(entry, Tap | ByHand) or entry.pad != way:
            return []
        if isinstance(entry, ByHand):
            return [directory.person(entry.member, entry.name)]
        tag = directory.whole(entry.tag, entry.low_bytes)
        if (unit := directory.roster.rings.get(tag)) is None:
            return [directory.owner(tag)]
        bearer = replace(directory.owner(tag), name=f"Unnamed crew of {unit}")
        return (directory.crew(unit) or [bearer]) if way == "in" else []


def _surely_ends(exit: _Pending, clock: Clock) -> bool:
    """They may have gone back in by another door while the exit was on its way."""
    journal, seq = exit.entry.key
    return all(key[0] == journal and key[1] < seq for key in clock.entries - exit.ends)
