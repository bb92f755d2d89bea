"""Orders about the record: opening and closing, acknowledging, and corrections."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from hub.accountability import facts
from hub.accountability.desk import Desk
from hub.accountability.facts import Fact, Line, Profile
from hub.accountability.fold.missing import is_missing
from hub.accountability.orders.base import BaseOrder, MemberId, Name, Reason, exactly_one
from hub.accountability.scene import Member
from wire.refusal import Refusal
from wire.tags import parse_tag

MAY_BE_STRUCK = (
    facts.Tapped,
    facts.Entered,
    facts.KeptInside,
    facts.Exited,
    facts.AccountedFor,
    facts.TagLent,
    facts.CylinderChanged,
    facts.GaugeRead,
    facts.Contacted,
    facts.BenchmarkReached,
    facts.Noted,
)


class OpenIncident(BaseOrder):
    """Opening itself is the ledger's job, since taps open incidents too."""

    with_no_incident = "opens one"
    do: Literal["open_incident"]
    name: Name | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        incident = desk.scene.incident
        if incident is None:
            return []
        if self.name and incident.name is None:  # a tap opened it first
            return [facts.IncidentNamed(self.name)]
        raise Refusal(f"{incident.name or 'An incident'} is already open. Close it first.")


class CloseIncident(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["close_incident"]
    name: Name | None = None
    reason: Reason | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        if desk.scene.incident is None:
            raise Refusal("No incident is open, so there is none to close.")
        desk.require_safe(desk.scene.members.values(), "The incident cannot close")
        if desk.scene.maydays:
            raise Refusal("The incident cannot close with a Mayday open. Resolve it first.")
        return [*([facts.IncidentNamed(self.name)] if self.name else []), facts.Closed(self.reason)]


class Acknowledge(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["acknowledge"]
    kind: Name
    subject: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        if (self.kind, self.subject) not in desk.alerts:
            raise Refusal(f"There is no {self.kind} alert for {self.subject}. It may have cleared.")
        return [facts.Acknowledged(self.kind, self.subject)]


class NameTag(BaseOrder):
    """Says whose an unknown tag is, or lends a temporary one."""

    with_no_incident = "opens one"
    do: Literal["name_tag"]
    tag: Annotated[Name, AfterValidator(lambda t: parse_tag(t.removeprefix(facts.UNKNOWN_PREFIX)))]
    member: MemberId

    def decide(self, desk: Desk) -> list[Fact]:
        member = desk.member(self.member)
        if owner := desk.roster.tags.get(self.tag):
            whose = owner.name if isinstance(owner, Profile) else owner.unit
            raise Refusal(f"The roster gives {self.tag} to {whose}. Change it there.")
        if member.unknown:
            raise Refusal(f"{self.member} is not a name. Give a member's id, or use add_guest.")
        return [facts.TagLent(self.tag, member, self.tag in desk.roster.revoked)]

    def caution(self, desk: Desk) -> str:
        """Lending a tag that is in use by mistake must not pass unnoticed."""
        member = desk.scene.members[desk.member(self.member).id]
        lent_to = desk.timeline.tags.borrowers(self.tag, desk.scene.incident_id)
        last = desk.scene.on_scene(lent_to[-2].id) if len(lent_to) > 1 else None
        if last and last.stay and last is not member:
            return (
                f"{last.profile.name} had this tag, and is still shown inside. "
                f"If that entry was {member.profile.name}'s, strike the earlier naming."
            )
        stays = [member.stay] if member.stay else [visit.stay for visit in member.visits]
        tapped_in = any(entry.unknown_tag == self.tag for stay in stays for entry in stay.entries)
        now_inside = member.stay and member.profile.id not in desk.was_inside
        if not (tapped_in or now_inside or facts.UNKNOWN_PREFIX + self.tag in desk.was_inside):
            return ""
        where = "inside" if member.stay else "OUTSIDE, by an exit since"
        return f"That tag's entry is now {member.profile.name}'s, who is shown {where}."


class Strike(BaseOrder):
    do: Literal["strike"]
    line: Name | None = None
    member: MemberId | None = None
    last: Literal["entry", "exit"] | None = None
    by: Name
    reason: Reason

    @model_validator(mode="after")
    def _names_one_line(self) -> Self:
        exactly_one(self, "line", "member")
        if (self.member is None) != (self.last is None):
            raise ValueError('give member together with last, which is "entry" or "exit"')
        return self

    def decide(self, desk: Desk) -> list[Fact]:
        lines = [self._numbered(desk)] if self.member is None else self._last(desk, self.member)
        after = desk.timeline.without({line.number for line in lines})
        for member in desk.scene.members.values():
            if is_missing(desk.scene, member, desk.when.latest):
                then = after.members.get(member.profile.id)
                still = then and is_missing(after, then, desk.when.latest)
                if not still or (member.stay and then and not then.stay):
                    raise Refusal(f"{member.profile.name} is missing. Account for them first.")
        return [facts.Struck(line.number, self.by, self.reason) for line in lines]

    def caution(self, desk: Desk) -> str:
        inside = {member.profile.id for member, _ in desk.scene.inside()}
        changes = {"outside": desk.was_inside - inside, "inside": inside - desk.was_inside}
        told = (
            f"Now shown {where}: {', '.join(sorted(map(desk.name_of, members)))}."
            for where, members in changes.items()
            if members
        )
        return " ".join(told) or "That takes nobody in or out."

    def _numbered(self, desk: Desk) -> Line:
        lines = desk.timeline.newest_first(desk.scene.incident_id)
        line = next((line for line in lines if str(line.number) == self.line), None)
        if line is None:
            raise Refusal(f"This incident has no line {self.line}. /api/log lists them.")
        if line.number in desk.timeline.struck:
            raise Refusal(f"Line {line.number} has been struck already.")
        if not isinstance(line.fact, MAY_BE_STRUCK):
            raise Refusal(f"Line {line.number} cannot be struck. Give a new order in its place.")
        return line

    def _last(self, desk: Desk, who: str) -> list[Line]:
        """An exit goes with its double taps, or it would still stand. An entry goes alone."""
        member = desk.member(who)
        found: list[Line] = []
        for line in desk.timeline.newest_first(desk.scene.incident_id):
            if line.number in desk.timeline.struck:
                continue
            if _move(line) == (member.id, self.last):
                found.append(line)
            if found and (
                self.last == "entry" or _was_entry(line, desk.scene.members.get(member.id))
            ):
                break
        if not found:
            raise Refusal(f"{member.name} has no {self.last} of their own to strike.")
        return found


def _was_entry(line: Line, member: Member | None) -> bool:
    """By their own tag, or by a ring."""
    return any(line.when in visit.stay.entries for visit in (member.visits if member else ()))


def _move(line: Line) -> tuple[str, str] | None:
    """Who went through a door, and which way."""
    match line.fact:
        case facts.Entered(member) | facts.KeptInside(member):
            return member.id, "entry"
        case facts.Exited(member) | facts.AccountedFor(member, "outside"):
            return member.id, "exit"
        case facts.Tapped(_, "in" | "out" as pad, tag, Profile() | None as holder):
            return (holder or facts.unknown_member(tag)).id, "entry" if pad == "in" else "exit"
    return None


RecordOrder = OpenIncident | CloseIncident | Acknowledge | NameTag | Strike
