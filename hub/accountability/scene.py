"""Who is where. Records are frozen, so that a copy of a scene is cheap."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from hub.accountability.facts import Profile, When
from hub.accountability.policy import Policy

MANPOWER = "Manpower"
"""Where lone arrivals wait. It is a pool and not a crew: nobody in it has a partner."""


@dataclass(frozen=True, slots=True)
class Incident:
    id: int
    name: str | None
    opened_at: int
    counts_from: int
    """No tap of this incident is timed before this."""
    level: int = 1


@dataclass(frozen=True, slots=True)
class Stay:
    """One time inside."""

    door: str
    entered_at: int
    due_at: int
    limit_ms: int
    approximate: bool
    entries: tuple[When, ...]
    """Every entry since they were last outside. An exit must surely follow them all."""
    vouched_at: int = 0
    alone_since: int | None = None
    exit_in_doubt: bool = False


@dataclass(frozen=True, slots=True)
class Visit:
    """A stay that has ended."""

    stay: Stay
    exited_at: int
    exit_door: str | None
    exit: When


@dataclass(frozen=True, slots=True)
class Member:
    profile: Profile
    unit: str | None
    """None once they have checked out."""
    stay: Stay | None = None
    visits: tuple[Visit, ...] = ()
    stays_outside: bool = False
    seen: bool = False
    """Their own tag was tapped, or an officer named them."""
    stray_exit_door: str | None = None


@dataclass(frozen=True, slots=True)
class Unit:
    id: str
    members: tuple[str, ...] = ()
    checked_in: bool = False
    crew_listed: bool = False
    """Its actual crew is known, so anyone in it who has not been seen is unconfirmed."""


@dataclass(frozen=True, slots=True)
class Passport:
    """The apparatus tag last tapped on a check-in pad, and until when members' tags join it."""

    unit: str
    until: int


@dataclass(slots=True)
class Scene:
    incident: Incident | None = None
    policy: Policy = field(default_factory=Policy)
    members: dict[str, Member] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    passports: dict[str, Passport] = field(default_factory=dict)
    left_inside: dict[str, tuple[int, Member]] = field(default_factory=dict)
    """Members, with their incident, whose entry reached the hub only after it had closed.
    None of them is on scene: arriving moves them, and their stay, to `members`."""

    def copy(self) -> "Scene":
        return replace(
            self,
            members=dict(self.members),
            units=dict(self.units),
            passports=dict(self.passports),
            left_inside=dict(self.left_inside),
        )

    def inside(self) -> Iterator[tuple[Member, Stay]]:
        return ((member, member.stay) for member in self.members.values() if member.stay)

    def crew(self, unit: str) -> list[Member]:
        found = self.units.get(unit)
        return [self.members[member] for member in found.members] if found else []

    def on_scene(self, member: str) -> Member | None:
        found = self.members.get(member)
        return found if found and found.unit else None

    def unconfirmed(self, member: Member) -> bool:
        return member.unit is not None and self.units[member.unit].crew_listed and not member.seen

    def put(self, member: Member) -> None:
        self.members[member.profile.id] = member
