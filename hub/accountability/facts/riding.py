"""Facts about riding lists. They belong to no incident, and each lapses after `lasts_ms`."""

from dataclasses import dataclass
from typing import Literal

from hub.accountability.facts.base import Holder, Profile


@dataclass(frozen=True, slots=True)
class Boarded:
    """A tap on a cab pad."""

    station: str
    tag: str
    holder: Holder | None
    unit: str | None
    """The apparatus that the station is named after."""
    passport_ms: int
    lasts_ms: int
    kind: Literal["boarded"] = "boarded"


@dataclass(frozen=True, slots=True)
class RidingListSet:
    unit: str
    crew: tuple[Profile, ...]
    lasts_ms: int
    kind: Literal["riding_list_set"] = "riding_list_set"


@dataclass(frozen=True, slots=True)
class ShiftChanged:
    kind: Literal["shift_changed"] = "shift_changed"


RidingFact = Boarded | RidingListSet | ShiftChanged
