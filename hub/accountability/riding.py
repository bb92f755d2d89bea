"""Level I: who rides which apparatus.

The lists are worked out for the moment of each tap, because a cab's taps often reach the hub only
when the apparatus does, after its ring. A cab tap only ever adds a rider to an apparatus: a ring
on an IN pad enters the whole list, and a name too many is safer than one too few.
"""

from bisect import bisect_left, bisect_right, insort
from dataclasses import dataclass, field, replace

from hub.accountability import facts
from hub.accountability.facts import Apparatus, Line, Profile, When
from hub.accountability.policy import LONGEST_SHIFT_MINUTES, ms

# A riding list is still needed for a tap as old as the longest lookback, which is a day.
KEPT_MS = ms(LONGEST_SHIFT_MINUTES + 1440)


@dataclass
class Lists:
    """How the riding lists differ from the roster's at one moment."""

    riders: dict[str, Profile] = field(default_factory=dict)
    """Each with the unit that they are riding."""
    replaced: set[str] = field(default_factory=set)

    def of(self, apparatus: Apparatus) -> tuple[Profile, ...]:
        usual = () if apparatus.unit in self.replaced else apparatus.riding_list
        return (
            *(profile for profile in usual if profile.id not in self.riders),
            *(profile for profile in self.riders.values() if profile.unit == apparatus.unit),
        )

    def board(self, profile: Profile, unit: str) -> None:
        self.riders[profile.id] = replace(profile, unit=unit)


def _order(line: Line) -> tuple[int, int, str, int, int]:
    when = line.when
    return when.epoch, when.earliest, when.source, when.seq, line.number


def _time(line: Line) -> tuple[int, int]:
    return line.when.epoch, line.when.earliest


class RidingBook:
    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._longest_ms = 0

    def add(self, line: Line) -> None:
        insort(self._lines, line, key=_order)
        self._longest_ms = max(self._longest_ms, _lapses_at(line) - line.when.earliest)

    def correct(self, correction: facts.ClockCorrected) -> None:
        corrected = (replace(line, when=correction.correct(line.when)) for line in self._lines)
        self._lines = sorted(corrected, key=_order)

    def at(self, epoch: int, moment: int) -> Lists:
        lists = Lists()
        rings: dict[str, tuple[str, int]] = {}
        end = bisect_right(self._lines, (epoch, moment), key=_time)
        oldest = moment - self._longest_ms
        start = bisect_left(self._lines, oldest, hi=end, key=lambda line: line.when.earliest)
        for line in self._lines[start:end]:
            lapsed = _lapses_at(line) <= moment
            match line.fact:
                case facts.ShiftChanged():
                    lists = Lists()
                case facts.RidingListSet(unit, crew) if not lapsed:
                    lists.replaced.add(unit)
                    lists.riders = {k: p for k, p in lists.riders.items() if p.unit != unit}
                    for profile in crew:
                        lists.board(profile, unit)
                case facts.Boarded() as tap if not lapsed:
                    _board(lists, rings, tap, line.when.earliest)
        return lists

    def resolve(self, line: Line) -> Line:
        """Put the riding lists of its time into a line that carries the roster's."""
        if not self._lines:
            return line
        match fact := line.fact:
            case facts.Tapped(holder=Apparatus() as ring):
                fact = replace(fact, holder=Apparatus(ring.unit, self._crew(ring, line.when)))
            case facts.CheckedIn(unit, crew, by_name=False):
                fact = replace(fact, crew=self._crew(Apparatus(unit, crew), line.when))
            case facts.Tapped(holder=Profile() as profile):
                fact = replace(fact, holder=self._rider(profile, line.when))
            case facts.Entered(member) | facts.KeptInside(member):
                fact = replace(fact, member=self._rider(member, line.when))
        return replace(line, fact=fact)

    def _crew(self, apparatus: Apparatus, when: When) -> tuple[Profile, ...]:
        """For a vague time, whoever was on the list at either end of it."""
        ends = (self.at(when.epoch, end).of(apparatus) for end in (when.earliest, when.latest))
        return tuple({profile.id: profile for crew in ends for profile in crew}.values())

    def _rider(self, profile: Profile, when: When) -> Profile:
        rider = self.at(when.epoch, when.latest).riders.get(profile.id)
        return replace(profile, unit=rider.unit) if rider else profile


def _lapses_at(line: Line) -> int:
    return line.when.latest + getattr(line.fact, "lasts_ms", 0)


def _board(lists: Lists, rings: dict[str, tuple[str, int]], tap: facts.Boarded, at: int) -> None:
    """The apparatus is that of the ring just tapped, or else the station's own."""
    holder = tap.holder or facts.unknown_member(tap.tag)
    ring, until = rings.get(tap.station, ("", at))
    if isinstance(holder, Apparatus):
        rings[tap.station] = holder.unit, at + tap.passport_ms
    elif at < until:
        rings[tap.station] = ring, at + tap.passport_ms
        lists.board(holder, ring)
    elif tap.unit:
        lists.board(holder, tap.unit)
