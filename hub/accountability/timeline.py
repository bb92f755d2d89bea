"""Facts in the order they happened, whatever the order they arrived in.

The scene is always the result of applying the sorted facts one by one. A fact that arrives late
winds the scene back to a checkpoint before it, so it costs in proportion to how late it is, and
a fact on time costs the same however long the log has grown.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from hub.accountability import presence
from hub.accountability.facts import (
    UNKNOWN_PREFIX,
    AccountedFor,
    CheckedIn,
    CheckedOut,
    ClockCorrected,
    Closed,
    Entered,
    Exited,
    Fact,
    Holder,
    Line,
    Opened,
    Profile,
    TagNamed,
    Tapped,
)
from hub.accountability.scene import Scene

_CHECKPOINT_EVERY = 32


def _order(line: Line) -> tuple[int, int, int, int, str, int, str]:
    part = 0 if isinstance(line.fact, Opened) else 2 if isinstance(line.fact, Closed) else 1
    when = line.when
    return line.incident, part, when.epoch, when.earliest, when.source, when.seq, line.key


class Timeline:
    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._scene = Scene()
        self._applied = 0
        self._checkpoints: list[tuple[int, Scene]] = [(0, Scene())]

    @property
    def scene(self) -> Scene:
        """Read it and let it go: the next fact may change or replace it."""
        while self._applied < len(self._lines):
            presence.apply(self._scene, self._lines[self._applied])
            self._applied += 1
            if self._applied % _CHECKPOINT_EVERY == 0:
                self._checkpoint()
        return self._scene

    def add(self, line: Line) -> None:
        if isinstance(line.fact, TagNamed):
            self._name(line.fact.tag, line.fact.holder)
        position = bisect_right(self._lines, _order(line), key=_order)
        self._lines.insert(position, line)
        self._wind_back(position)

    def correct(self, correction: ClockCorrected) -> None:
        corrected = (replace(line, when=correction.correct(line.when)) for line in self._lines)
        self._lines = sorted(corrected, key=_order)
        self._wind_back(0)

    def forget_before(self, incident: int) -> None:
        if self._lines and self._lines[0].incident < incident:
            self._lines = [line for line in self._lines if line.incident >= incident]
            self._wind_back(0)

    def newest_first(self, incident: int) -> Iterator[Line]:
        for line in reversed(self._lines):
            if line.incident < incident:
                return
            if line.incident == incident:
                yield line

    def would_name(self, tag: str, holder: Holder) -> bool:
        return any(_with_name(line.fact, tag, holder) is not line.fact for line in self._lines)

    def _name(self, tag: str, holder: Holder) -> None:
        """What the tag did becomes its holder's, so its clock carries over."""
        for position, line in enumerate(self._lines):
            fact = _with_name(line.fact, tag, holder)
            if fact is not line.fact:
                when = replace(line.when, unknown_tag=tag)
                self._lines[position] = replace(line, fact=fact, when=when)
                self._wind_back(position)

    def _wind_back(self, position: int) -> None:
        if position < self._applied:
            while self._checkpoints[-1][0] > position:
                self._checkpoints.pop()
            self._applied, scene = self._checkpoints[-1]
            self._scene = scene.copy()

    def _checkpoint(self) -> None:
        # Older checkpoints are kept ever more sparsely, so their number grows logarithmically.
        self._checkpoints = [
            (position, scene)
            for position, scene in self._checkpoints
            if position == 0 or self._applied - position <= 4 * (position & -position)
        ]
        self._checkpoints.append((self._applied, self._scene.copy()))


def _with_name(fact: Fact, tag: str, holder: Holder) -> Fact:
    if isinstance(fact, Tapped) and fact.tag == tag and fact.holder is None:
        return replace(fact, holder=holder)
    if not isinstance(holder, Profile):
        return fact
    unknown = UNKNOWN_PREFIX + tag
    if isinstance(fact, Entered | Exited | AccountedFor) and fact.member.id == unknown:
        return replace(fact, member=holder)
    if isinstance(fact, CheckedOut) and fact.member == unknown:
        return replace(fact, member=holder.id)
    if isinstance(fact, CheckedIn) and any(member.id == unknown for member in fact.crew):
        return replace(fact, crew=tuple(holder if m.id == unknown else m for m in fact.crew))
    return fact
