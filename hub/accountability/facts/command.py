"""Facts about the organisation: who commands, who does what, and how it is going."""

from dataclasses import dataclass
from typing import Literal

from hub.accountability.facts.base import Profile

Strategy = Literal["offensive", "defensive"]


@dataclass(frozen=True, slots=True)
class Leader:
    """Whoever holds a post. `id` is a member's or a unit's, or else just the name again."""

    id: str
    name: str


@dataclass(frozen=True, slots=True)
class CommandEstablished:
    name: str | None
    post: str | None
    channel: str | None
    commander: Leader | None
    kind: Literal["command_established"] = "command_established"


@dataclass(frozen=True, slots=True)
class CommandTransferred:
    to: Leader
    briefing: tuple[str, ...]
    kind: Literal["command_transferred"] = "command_transferred"


@dataclass(frozen=True, slots=True)
class Appointed:
    post: str
    leader: Leader | None
    kind: Literal["appointed"] = "appointed"


@dataclass(frozen=True, slots=True)
class Organized:
    place: str
    supervisor: Leader | None
    branch: str | None
    kind: Literal["organized"] = "organized"


@dataclass(frozen=True, slots=True)
class Arrived:
    """Someone not yet on scene was given a post."""

    member: Profile
    kind: Literal["arrived"] = "arrived"


@dataclass(frozen=True, slots=True)
class Assigned:
    unit: str
    to: str
    task: str | None
    kind: Literal["assigned"] = "assigned"


@dataclass(frozen=True, slots=True)
class StrategySet:
    strategy: Strategy
    kind: Literal["strategy_set"] = "strategy_set"


@dataclass(frozen=True, slots=True)
class LevelSet:
    level: int
    kind: Literal["level_set"] = "level_set"


@dataclass(frozen=True, slots=True)
class BenchmarkReached:
    name: str
    kind: Literal["benchmark_reached"] = "benchmark_reached"


@dataclass(frozen=True, slots=True)
class ObjectivesSet:
    objectives: tuple[str, ...]
    kind: Literal["objectives_set"] = "objectives_set"


@dataclass(frozen=True, slots=True)
class Noted:
    text: str
    kind: Literal["noted"] = "noted"


@dataclass(frozen=True, slots=True)
class ProgressReported:
    unit: str
    conditions: str | None
    actions: str | None
    needs: str | None
    kind: Literal["progress_reported"] = "progress_reported"


@dataclass(frozen=True, slots=True)
class RescueDeclared:
    reason: str | None
    kind: Literal["rescue_declared"] = "rescue_declared"


@dataclass(frozen=True, slots=True)
class RescueEnded:
    kind: Literal["rescue_ended"] = "rescue_ended"


CommandFact = (
    CommandEstablished
    | CommandTransferred
    | Appointed
    | Organized
    | Arrived
    | Assigned
    | StrategySet
    | LevelSet
    | BenchmarkReached
    | ObjectivesSet
    | Noted
    | ProgressReported
    | RescueDeclared
    | RescueEnded
)
