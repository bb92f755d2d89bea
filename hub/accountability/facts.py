"""What the log holds. These records are its stored format: add to them, never rename.

A fact carries all that it needs from the roster and the policy, so that editing either later
cannot change what happened.
"""

from dataclasses import dataclass
from typing import Literal

from hub.accountability.policy import Policy

HUB = "hub"
"""The source of every line that is not a tap."""

APPROXIMATE_MS = 500

Priority = Literal["emergency", "warning", "advisory"]


@dataclass(frozen=True, slots=True)
class When:
    """The span of hub time in which something happened, and its place in its source's order."""

    earliest: int
    latest: int
    source: str
    seq: int

    @property
    def approximate(self) -> bool:
        return self.latest - self.earliest > APPROXIMATE_MS

    def surely_after(self, other: "When") -> bool:
        if self.source == other.source:
            return self.seq > other.seq and self.latest >= other.earliest
        if self.source == HUB:
            return self.earliest >= other.latest
        return self.earliest > other.latest


@dataclass(frozen=True, slots=True)
class Profile:
    """A member as the roster describes them."""

    id: str
    name: str
    unit: str | None = None
    agency: str | None = None
    rank: str | None = None
    interior: bool | None = None
    cylinder: int | None = None

    @property
    def unknown(self) -> bool:
        return self.id.startswith("tag:")


def unknown_member(tag: str) -> Profile:
    return Profile(id=f"tag:{tag}", name=f"Unknown tag {tag}")


@dataclass(frozen=True, slots=True)
class Apparatus:
    unit: str
    riding_list: tuple[Profile, ...]


Holder = Profile | Apparatus


@dataclass(frozen=True, slots=True)
class Opened:
    name: str | None
    policy: Policy
    remembers_from: int
    """The oldest incident that a late tap can still affect. A restart reads from there on."""
    kind: Literal["opened"] = "opened"


@dataclass(frozen=True, slots=True)
class IncidentNamed:
    name: str
    kind: Literal["incident_named"] = "incident_named"


@dataclass(frozen=True, slots=True)
class PolicyChanged:
    policy: Policy
    kind: Literal["policy_changed"] = "policy_changed"


@dataclass(frozen=True, slots=True)
class Closed:
    reason: str | None
    kind: Literal["closed"] = "closed"


@dataclass(frozen=True, slots=True)
class Tapped:
    station: str
    pad: str
    tag: str
    holder: Holder | None
    kind: Literal["tapped"] = "tapped"


@dataclass(frozen=True, slots=True)
class TagNamed:
    tag: str
    holder: Holder
    kind: Literal["tag_named"] = "tag_named"


@dataclass(frozen=True, slots=True)
class CheckedIn:
    unit: str
    crew: tuple[Profile, ...]
    by_name: bool
    """The officer listed the crew, as opposed to taking the riding list."""
    outside: tuple[str, ...] | None
    kind: Literal["checked_in"] = "checked_in"


@dataclass(frozen=True, slots=True)
class CheckedOut:
    unit: str | None
    member: str | None
    kind: Literal["checked_out"] = "checked_out"


@dataclass(frozen=True, slots=True)
class Entered:
    member: Profile
    door: str
    kind: Literal["entered"] = "entered"


@dataclass(frozen=True, slots=True)
class Exited:
    member: Profile
    door: str
    kind: Literal["exited"] = "exited"


@dataclass(frozen=True, slots=True)
class AccountedFor:
    member: Profile
    where: Literal["inside", "outside"]
    officer: str
    reason: str
    kind: Literal["accounted_for"] = "accounted_for"


@dataclass(frozen=True, slots=True)
class AlertRaised:
    alert: str
    subject: str
    priority: Priority
    detail: str
    episode: str
    kind: Literal["alert_raised"] = "alert_raised"


@dataclass(frozen=True, slots=True)
class AlertCleared:
    alert: str
    subject: str
    kind: Literal["alert_cleared"] = "alert_cleared"


@dataclass(frozen=True, slots=True)
class Acknowledged:
    alert: str
    subject: str
    kind: Literal["acknowledged"] = "acknowledged"


Fact = (
    Opened
    | IncidentNamed
    | PolicyChanged
    | Closed
    | Tapped
    | TagNamed
    | CheckedIn
    | CheckedOut
    | Entered
    | Exited
    | AccountedFor
    | AlertRaised
    | AlertCleared
    | Acknowledged
)

NO_INCIDENT = 0


@dataclass(frozen=True, slots=True)
class Line:
    """One line of the log."""

    number: int
    key: str
    """The same tap or order, sent again, has the same key."""
    incident: int
    when: When
    recorded_at: int
    by: str
    fact: Fact
