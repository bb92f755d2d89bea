"""The facts that a station's Mayday button and a tag's card become."""

from dataclasses import replace
from itertools import count

from hub.accountability import facts
from hub.accountability.desk import Desk
from hub.accountability.names import MANPOWER
from wire.messages import Card

_NO_AGENCY = "self-declared"


def mayday(desk: Desk, station: str) -> facts.MaydayCalled:
    """Pressing again sounds the same Mayday, until it has a name: then it may be someone else.

    A resolved Mayday's subject is not used again, or a press that arrived late would sort before
    that resolution and never sound.
    """
    door, scene = f"Door {station}", desk.scene
    lines = desk.timeline.newest_first(scene.incident_id)
    taken = {line.fact.subject for line in lines if isinstance(line.fact, facts.MaydayResolved)}
    taken |= {subject for subject, called in scene.maydays.items() if called.lunar.name}
    subjects = (door if n == 1 else f"{door} ({n})" for n in count(1))
    subject = next(subject for subject in subjects if subject not in taken)
    return facts.MaydayCalled(subject, None, facts.Lunar(location=door))


def declaration(desk: Desk, tag: str, card: Card) -> facts.TagDeclared:
    """Another agency's E1 is never ours, and nor is an E1 that names no agency."""
    profile = replace(
        facts.unknown_member(tag),
        name=card.name,
        agency=card.agency or _NO_AGENCY,
        interior=card.interior,
        declared=True,
    )
    unit = desk.unit_id(card.unit, profile.agency) if card.unit else None
    return facts.TagDeclared(tag, replace(profile, unit=None if unit == MANPOWER else unit))
