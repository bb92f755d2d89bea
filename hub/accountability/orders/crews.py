"""Orders for Levels I and II: riding lists, and who is on scene in which crew."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from hub.accountability import facts
from hub.accountability.desk import Desk
from hub.accountability.facts import Fact, Profile
from hub.accountability.names import MANPOWER
from hub.accountability.orders.base import BaseOrder, MemberId, Members, Name, exactly_one
from hub.accountability.policy import Cylinder, ms
from wire.refusal import Refusal


class SetRidingList(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["set_riding_list"]
    unit: Name
    members: Members

    def decide(self, desk: Desk) -> list[Fact]:
        return [_riding_list(desk, self.unit, self.members)]

    def caution(self, desk: Desk) -> str:
        unit = desk.unit_id(self.unit)
        crew = {member.profile.id for member in desk.scene.crew(unit)}
        if crew and crew != set(self.members):
            return f"{unit} is on scene already. Change its crew with check_in or move_member."
        return ""


class ShiftChange(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["shift_change"]
    lists: Annotated[dict[Name, Members], Field(max_length=200)] | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        lists = (self.lists or {}).items()
        riders = [member for _, members in lists for member in set(members)]
        if twice := sorted({member for member in riders if riders.count(member) > 1}):
            raise Refusal(f"{', '.join(twice)} is on two lists. A member rides one apparatus.")
        return [facts.ShiftChanged(), *(_riding_list(desk, *one) for one in lists)]


class Respond(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["respond"]
    unit: Name
    agency: Name | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        unit = desk.unit_id(self.unit, self.agency)
        if unit in desk.scene.units:
            raise Refusal(f"{unit} is on scene already. For another agency's, give its agency.")
        return [facts.Responding(unit, self.agency)]


class CheckIn(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["check_in"]
    unit: Name
    members: Members | None = None
    outside: Members | None = None
    agency: Name | None = None
    guests: Annotated[tuple[Name, ...], Field(max_length=200)] | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        unit, scene = desk.unit_id(self.unit, self.agency), desk.scene
        by_name = self.members is not None or self.guests is not None
        if by_name:
            crew = riders = (*map(desk.member, self.members or ()), *self._guests(desk, unit))
        elif apparatus := desk.roster.units.get(unit):
            crew = apparatus.riding_list
            riders = (
                desk.timeline.riding.at(desk.when.epoch, desk.when.latest).of(apparatus).riding_list
            )
        elif unit in scene.units or unit in scene.responding:
            crew = riders = ()
        else:
            raise Refusal(
                f"The roster has no unit {unit}. Check the name, or list its members or guests."
            )
        known = {profile.id for profile in riders} | {m.profile.id for m in scene.crew(unit)}
        outside = self.outside and tuple(
            facts.GUEST_PREFIX + who if who in (self.guests or ()) else who for who in self.outside
        )
        if strangers := [member for member in outside or () if member not in known]:
            raise Refusal(f"{', '.join(strangers)} is not in {unit}. List them in 'members' too.")
        return [facts.CheckedIn(unit, crew, by_name, outside, self.agency)]

    def caution(self, desk: Desk) -> str:
        unit = desk.unit_id(self.unit, self.agency)
        return "" if desk.scene.crew(unit) else f"{unit} has no crew on the board. List them."

    def _guests(self, desk: Desk, unit: str) -> list[Profile]:
        names = self.guests or ()
        if len(set(names)) < len(names):
            raise Refusal("Two guests have the same name. Add something to tell them apart.")
        guests = [desk.guest(name, self.agency) for name in names]
        for guest in guests:
            if (here := desk.scene.on_scene(guest.id)) and here.unit != unit:
                raise _namesake(here.profile, here.unit)
        return [desk.known(guest.id) or guest for guest in guests]


class AddGuest(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["add_guest"]
    name: Name
    unit: Name | None = None
    agency: Name | None = None
    interior: StrictBool | None = None
    cylinder: Cylinder | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        guest = desk.guest(self.name, self.agency, self.interior, self.cylinder)
        if here := desk.scene.on_scene(guest.id):
            raise _namesake(guest, here.unit)
        return [facts.Moved(guest, desk.unit_id(self.unit or MANPOWER))]


class MoveMember(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["move_member"]
    member: MemberId
    unit: Name

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.Moved(desk.member(self.member), desk.unit_id(self.unit))]


class MergeCrews(BaseOrder):
    do: Literal["merge_crews"]
    unit: Name
    into: Name

    def decide(self, desk: Desk) -> list[Fact]:
        unit, into = desk.unit(self.unit), desk.unit_id(self.into)
        if not desk.scene.crew(unit):
            raise Refusal(f"{unit} has nobody on scene to merge. Check it in first.")
        if unit == into:
            raise Refusal(f"{unit} cannot merge into itself. Name another crew.")
        return [facts.Merged(unit, into)]


class CheckOut(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["check_out"]
    unit: Name | None = None
    member: MemberId | None = None

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        exactly_one(self, "unit", "member")
        return self

    def decide(self, desk: Desk) -> list[Fact]:
        scene = desk.scene
        member, unit = scene.on_scene(self.member or ""), self.unit and desk.unit_id(self.unit)
        if member is None and unit not in scene.units and unit not in scene.responding:
            raise Refusal(f"{self.member or unit} is not on scene. Check the id.")
        leaving = [member] if member else scene.crew(unit)
        refusal = f"{self.member or unit} cannot check out"
        desk.require_safe(leaving, refusal)
        theirs = {unit, member and member.unit, *(m.profile.id for m in leaving)} - {None}
        if any({subject, mayday.member} & theirs for subject, mayday in scene.maydays.items()):
            raise Refusal(f"{refusal} with a Mayday open. Resolve it first.")
        return [facts.CheckedOut(unit, self.member)]


def _riding_list(desk: Desk, unit: str, members: tuple[str, ...]) -> Fact:
    found = desk.unit_id(unit)
    if found not in desk.roster.units:
        raise Refusal(f"The roster has no unit {unit}. Check the name, or import it.")
    crew = tuple(map(desk.member, members))
    return facts.RidingListSet(found, crew, ms(desk.policy.shift_minutes))


def _namesake(guest: Profile, unit: str | None) -> Refusal:
    return Refusal(
        f"{guest.name} is on scene already, in {unit}. Use move_member, or for someone else "
        "add something to tell them apart."
    )


CrewOrder = (
    SetRidingList | ShiftChange | Respond | CheckIn | AddGuest | MoveMember | MergeCrews | CheckOut
)
