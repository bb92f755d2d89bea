"""Keeps inside anyone who has been shown inside.

A ring on an IN pad enters its crew, and a late tap can then show that one of them had joined
another crew. In true order they would never have been entered. But no tap other than their own on
OUT may take them off the board, so their entry is logged again as their own.
"""

from dataclasses import replace

from hub.accountability.facts import UNKNOWN_PREFIX, Apparatus, ClockCorrected, KeptInside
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
    if any((other.source, other.seq) == (entry.source, entry.seq) for other in ended):
        return None
    if was.profile.unknown and isinstance(roster.tags.get(key[len(UNKNOWN_PREFIX) :]), Apparatus):
        return None  # the unnamed bearer of a ring stood in for a crew that is now known
    return KeptInside(was.profile, stay.door)


def moved(stay: Stay, correction: ClockCorrected) -> Stay:
    return replace(stay, entries=tuple(map(correction.correct, stay.entries)))
