"""What the log holds. These records are its stored format: add to them, never rename.

A fact carries all that it needs from the roster and the policy, so that editing either later
cannot change what happened.
"""

from dataclasses import dataclass, replace
from typing import Literal

from hub.accountability.policy import Policy

HUB = "hub"
"""The source of every line that is not a tap."""

APPROXIMATE_MS = 500

UNKNOWN_PREFIX = "tag:"
"""With its hex after it, the member id of a tag that is not in the roster."""

Priority = Literal["emergency", "warning", "advisory"]


@dataclass(frozen=True, slots=True)
class When:
    """The span of hub time in which something happened, and its place in its source's order."""

    earliest: int
    latest: int
    source: str
    seq: int
    epoch: int = 0
    """Counts the gaps in the hub's clock. Facts sort by epoch first, because the hub may have
    been off for longer than it knows, and an old exit must not land after a new entry."""
    unknown_tag: str | None = None
    """Set, and never stored, on a fact whose tag had no name until later."""

    @property
    def approximate(self) -> bool:
        return self.latest - self.earliest > APPROXIMATE_MS

    def surely_after(self, other: "When") -> bool:
        if self.source == other.source and self.seq > other.seq:
            return True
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
        return self.id.startswith(UNKNOWN_PREFIX)


def unknown_member(tag: str) -> Profile:
    return Profile(id=UNKNOWN_PREFIX + tag, name=f"Unknown tag {tag}")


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
class ClockCorrected:
    """A station has timed the gap before `epoch`, which joins it to the epoch before."""

    epoch: int
    resumed_at: int
    lost_ms: int
    """How far the hub's clock came back behind. Negative if it came back ahead."""
    kind: Literal["clock_corrected"] = "clock_corrected"

    def shift(self, after_gap: bool) -> int:
        """Whichever side of the gap is behind moves forward, so hub time never goes back."""
        return max(0, self.lost_ms if after_gap else -self.lost_ms)

    def joined(self, epoch: int) -> int:
        return self.epoch if epoch == self.epoch - 1 else epoch

    def correct(self, when: When) -> When:
        # A tap from within the gap has one end of its span on each side.
        earliest, latest = (
            end + self.shift(when.epoch == self.epoch or end > self.resumed_at)
            for end in (when.earliest, when.latest)
        )
        epoch = self.joined(when.epoch)
        return replace(when, earliest=earliest, latest=max(earliest, latest), epoch=epoch)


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
    | ClockCorrected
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
