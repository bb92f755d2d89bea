"""What an order is checked against, and how the names in it are looked up."""

from collections.abc import Iterable
from dataclasses import dataclass

from hub.accountability import facts, names
from hub.accountability.alerts import AlertBook
from hub.accountability.facts import Fact, Leader, Profile, When, unknown_member
from hub.accountability.policy import Policy
from hub.accountability.roster import Roster, namesake_id
from hub.accountability.scene import Member, Scene
from hub.accountability.timeline import Timeline
from wire.refusal import Refusal
from wire.tags import parse_tag


@dataclass(frozen=True)
class Desk:
    timeline: Timeline
    alerts: AlertBook
    roster: Roster
    policy: Policy
    when: When
    was_inside: frozenset[str]
    """Who was inside before the order."""

    @property
    def scene(self) -> Scene:
        return self.timeline.scene

    def known(self, member: str) -> Profile | None:
        if member in self.roster.members:
            return self.roster.members[member]
        if member in self.scene.members:
            return self.scene.members[member].profile
        left = self.scene.left_inside.get(member)
        return left[1].profile if left else None

    def member(self, member: str) -> Profile:
        if profile := self.known(member):
            return profile
        if not member.startswith(facts.UNKNOWN_PREFIX):
            raise Refusal(
                f"The roster has no member {member}. Check the id, give a tag as tag:HEX, "
                "or use add_guest."
            )
        try:
            tag = parse_tag(member.removeprefix(facts.UNKNOWN_PREFIX))
        except ValueError as error:
            raise Refusal(f"{error}.") from None
        holder = self.roster.tags.get(tag) or self.borrower(tag)
        return holder if isinstance(holder, Profile) else unknown_member(tag)

    def name_of(self, member: str) -> str:
        profile = self.known(member)
        return profile.name if profile else member

    def called(self, name: str) -> Profile | None:
        """The one member on scene who has that name."""
        profiles = (member.profile for member in self.scene.members.values() if member.unit)
        found = [profile for profile in profiles if profile.name.casefold() == name.casefold()]
        return found[0] if len(found) == 1 else None

    def borrower(self, tag: str) -> Profile | None:
        borrowers = self.timeline.tags.borrowers(tag, self.scene.incident_id)
        return borrowers[-1] if borrowers else None

    def guest(
        self,
        name: str,
        agency: str | None,
        interior: bool | None = None,
        cylinder: int | None = None,
    ) -> Profile:
        guest = facts.GUEST_PREFIX + name
        return Profile(guest, name, agency=agency, interior=interior, cylinder=cylinder)

    def leader(self, who: str) -> Leader:
        """A member's id, a unit, or any name."""
        if profile := self.known(who):
            return Leader(profile.id, profile.name)
        unit = self.unit_id(who)
        return Leader(unit, unit)

    def bring_leader(self, who: str | None) -> list[Fact]:
        """A member who is given a post is on scene, and so on the roll."""
        profile = self.known(who or "")
        return [facts.Arrived(profile)] if profile and not self.scene.on_scene(profile.id) else []

    def unit_id(self, unit: str, agency: str | None = None) -> str:
        """The id of a unit that may be new. With an agency, it is never another agency's."""
        scene = self.scene
        known = [*scene.units, *scene.responding, *scene.released, *self.roster.units]
        if unit not in known and unit.casefold() == self.policy.words.manpower.casefold():
            return names.MANPOWER
        found = _spelt(unit, [*known, names.MANPOWER])
        if agency and found in known:
            its = scene.agencies.get(found) or self.roster.agencies.get(found)
            if (its or "").casefold() != agency.casefold():
                return _spelt(namesake_id(found, agency), known)
        return found

    def unit(self, unit: str) -> str:
        """One in the roster will do even if it is not on the board: its taps may be late."""
        found, scene = self.unit_id(unit), self.scene
        if not any(found in known for known in (scene.units, scene.responding, self.roster.units)):
            raise Refusal(f"There is no unit {unit} on scene or in the roster. Check the name.")
        return found

    def bring_unit(self, unit: str) -> list[Fact]:
        """Check in a roster unit that is given an order before it has checked in."""
        if unit in self.scene.units or unit in self.scene.responding:
            return []
        return [facts.CheckedIn(unit, self.roster.units[unit].riding_list, False, None)]

    def place(self, place: str) -> str:
        """Spelt as it was before, so that "rit" or the department's own word is the RIT."""
        for standard, word in names.standing_places(self.policy.words).items():
            if place.casefold() in (standard.casefold(), word.casefold()):
                return standard
        scene = self.scene
        in_use = [assignment.to for assignment in scene.assignments.values()]
        branches = [element.branch or "" for element in scene.command.elements.values()]
        known = [*in_use, *scene.command.elements, *branches, *scene.zones]
        return _spelt(place, [*known, *names.DIVISIONS, *names.GROUPS])

    def require_safe(self, members: Iterable[Member], refusal: str) -> None:
        members = list(members)
        if inside := [member.profile.name for member in members if member.stay]:
            raise Refusal(
                f"{refusal} with someone inside: {', '.join(inside)}. "
                "Each must tap OUT, or be accounted for by name."
            )
        if missing := [member.profile.name for member in members if member.missing]:
            raise Refusal(
                f"{refusal} with someone missing: {', '.join(missing)}. Account for them."
            )


def _spelt(name: str, known: list[str]) -> str:
    if name in known:
        return name
    return next((other for other in known if other.casefold() == name.casefold()), name)
