"""Keeps inside anyone who has been shown inside.

A ring on an IN pad enters its crew, and a late tap can then show that one of them had joined
another crew. In true order they would never have been entered. But no tap other than their own on
OUT may take them off the board, so their entry is logged again as their own.
"""

from collections.abc import Iterable
from dataclasses import replace

from hub.accountability.facts import (
    UNKNOWN_PREFIX,
    Apparatus,
    ClockCorrected,
    KeptInside,
    Line,
    TagLent,
    When,
)
from hub.accountability.roster import Roster
from hub.accountability.scene import Member, Scene, Stay

Shown = list[tuple[Member, Stay]]


def vanished(shown: tuple[Member, Stay], scene: Scene, roster: Roster) -> KeptInside | None:
    was, stay = shown
    key, entry = was.profile.id, stay.entries[-1]
    now = scene.members.get(key)
    if (now and now.stay) or key in scene.left_inside:
        return None
    ended = (other for visit in reversed(now.visits if now else ()) for other in visit.stay.entries)
    if _is_among(entry, ended):
        return None
    if was.profile.unknown and isinstance(roster.tags.get(key[len(UNKNOWN_PREFIX) :]), Apparatus):
        return None  # the unnamed bearer of a ring stood in for a crew that is now known
    return KeptInside(was.profile, stay.door)


def but_for(shown: Shown, struck: Line | None) -> Shown:
    """Striking someone's entry, or the name on a tag, is meant to take a name off the board."""
    if struck is None or isinstance(struck.fact, TagLent):
        return []
    return [(member, stay) for member, stay in shown if not _is_among(struck.when, stay.entries)]


def _is_among(when: When, others: Iterable[When]) -> bool:
    return any((other.source, other.seq) == (when.source, when.seq) for other in others)


def moved(stay: Stay, correction: ClockCorrected) -> Stay:
    return replace(stay, entries=tuple(map(correction.correct, stay.entries)))
