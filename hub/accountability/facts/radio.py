"""Facts that come by radio: contacts, PARs, Maydays and evacuations."""

from dataclasses import dataclass
from typing import Literal

from hub.accountability.facts.base import Profile


@dataclass(frozen=True, slots=True)
class Lunar:
    """What is known of a Mayday: location, unit, name, air, and the resources needed."""

    location: str | None = None
    unit: str | None = None
    name: str | None = None
    air: str | None = None
    needs: str | None = None


@dataclass(frozen=True, slots=True)
class Contacted:
    unit: str | None
    member: Profile | None
    answered: bool
    kind: Literal["contacted"] = "contacted"


@dataclass(frozen=True, slots=True)
class ParStarted:
    kind: Literal["par_started"] = "par_started"


@dataclass(frozen=True, slots=True)
class ParReported:
    unit: str
    count: int
    missing: tuple[Profile, ...]
    officer: str | None
    kind: Literal["par_reported"] = "par_reported"


@dataclass(frozen=True, slots=True)
class ReportedMissing:
    member: Profile
    kind: Literal["reported_missing"] = "reported_missing"


@dataclass(frozen=True, slots=True)
class MaydayCalled:
    subject: str
    member: Profile | None
    lunar: Lunar
    kind: Literal["mayday_called"] = "mayday_called"


@dataclass(frozen=True, slots=True)
class MaydayUpdated:
    subject: str
    member: Profile | None
    lunar: Lunar
    done: tuple[str, ...]
    kind: Literal["mayday_updated"] = "mayday_updated"


@dataclass(frozen=True, slots=True)
class MaydayResolved:
    subject: str
    officer: str
    reason: str
    kind: Literal["mayday_resolved"] = "mayday_resolved"


@dataclass(frozen=True, slots=True)
class SuddenEvent:
    what: str | None
    kind: Literal["sudden_event"] = "sudden_event"


@dataclass(frozen=True, slots=True)
class EvacuationOrdered:
    kind: Literal["evacuation_ordered"] = "evacuation_ordered"


@dataclass(frozen=True, slots=True)
class EvacuationConfirmed:
    station: str
    kind: Literal["evacuation_confirmed"] = "evacuation_confirmed"


@dataclass(frozen=True, slots=True)
class EvacuationEnded:
    kind: Literal["evacuation_ended"] = "evacuation_ended"


RadioFact = (
    Contacted
    | ParStarted
    | ParReported
    | ReportedMissing
    | MaydayCalled
    | MaydayUpdated
    | MaydayResolved
    | SuddenEvent
    | EvacuationOrdered
    | EvacuationConfirmed
    | EvacuationEnded
)
