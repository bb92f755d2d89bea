"""The organisation, the roll call and the emergencies. Mappings are replaced, never changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hub.accountability.facts import Leader, Lunar, Strategy


@dataclass(frozen=True, slots=True)
class Element:
    """A division, group or branch."""

    supervisor: Leader | None = None
    branch: str | None = None


@dataclass(frozen=True, slots=True)
class Command:
    name: str | None = None
    post: str | None = None
    channel: str | None = None
    commander: Leader | None = None
    briefing: tuple[str, ...] = ()
    posts: Mapping[str, Leader] = field(default_factory=dict)
    elements: Mapping[str, Element] = field(default_factory=dict)
    strategy: Strategy | None = None
    rescue: bool = False
    benchmarks: Mapping[str, int] = field(default_factory=dict)
    objectives: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Answer:
    """A unit's PAR report, checked against the board."""

    at: int
    count: int
    missing: tuple[str, ...]
    officer: str | None
    problem: str
    """Empty if it agrees with the board, or names whoever makes the difference."""


@dataclass(frozen=True, slots=True)
class Par:
    started_at: int
    asked_at: int
    """When the roll was last begun from the top."""
    unanswered: Mapping[str, int] = field(default_factory=dict)
    """Units that already owed an answer then, and since when."""
    answers: Mapping[str, Answer] = field(default_factory=dict)
    passed: tuple[str, ...] = ()
    """Units that were called and settled nothing, in the order in which to recall them."""


@dataclass(frozen=True, slots=True)
class Roll:
    running: Par | None = None
    completed_at: int | None = None
    called_for: str | None = None
    """What has made a PAR due since the last one."""
    mismatches: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Mayday:
    called_at: int
    member: str | None = None
    lunar: Lunar = field(default_factory=Lunar)
    done: Mapping[str, int] = field(default_factory=dict)
    calls: int = 0


@dataclass(frozen=True, slots=True)
class Evacuation:
    id: str
    """Of the latest order. It is what stations confirm."""
    ordered_at: int
    confirmed: frozenset[str] = frozenset()
