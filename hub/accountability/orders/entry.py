"""Orders for Level III: in and out, air, and fitness to go in."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from hub.accountability import facts
from hub.accountability.desk import Desk
from hub.accountability.facts import Fact
from hub.accountability.orders.base import BaseOrder, MemberId, Name, Reason, exactly_one
from hub.accountability.policy import (
    FULL_PRESSURE,
    PSI_PER_BAR,
    Cylinder,
    Margin,
    Number,
    PressureUnit,
    Work,
    Zone,
    between,
)
from hub.accountability.scene import Scene
from wire.refusal import Refusal

UNKNOWN_DOOR = "unknown"

_OVERFILLED = 1.15


class Enter(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["enter"]
    member: MemberId
    door: Name

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.Entered(desk.member(self.member), self.door)]


class Exit(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["exit"]
    member: MemberId
    door: Name

    def decide(self, desk: Desk) -> list[Fact]:
        profile = desk.member(self.member)
        _require_incident(desk.scene, self.member)
        return [facts.Exited(profile, self.door)]


class AccountFor(BaseOrder):
    with_no_incident = "goes ahead"
    do: Literal["account_for"]
    member: MemberId
    where: Literal["inside", "outside"]
    by: Name
    reason: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        profile = desk.member(self.member)
        _require_incident(desk.scene, self.member)
        accounted = facts.AccountedFor(profile, self.where, self.by, self.reason)
        here = desk.scene.on_scene(profile.id)
        if self.where == "inside" and not (here and here.stay):
            return [facts.Entered(profile, UNKNOWN_DOOR), accounted]
        return [accounted]

    def caution(self, desk: Desk) -> str:
        here = desk.scene.on_scene(self.member)
        if here and here.stay and here.stay.entered_at == desk.when.earliest:
            return (
                f"{here.profile.name} had no entry, so their clock starts now. Ask for their air."
            )
        return ""

    def opens(self, scene: Scene) -> bool:
        return scene.incident is None and self.where == "inside"


class ChangeCylinder(BaseOrder):
    do: Literal["change_cylinder"]
    member: MemberId
    cylinder: Cylinder | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.CylinderChanged(desk.member(self.member), self.cylinder)]

    def caution(self, desk: Desk) -> str:
        here = desk.scene.on_scene(self.member)
        if here and here.stay:
            return f"{here.profile.name} is shown inside, so their clock runs on."
        return ""


class ReadGauge(BaseOrder):
    do: Literal["gauge"]
    member: MemberId
    psi: Annotated[Number, between(0, 7000)] | None = None
    bar: Annotated[Number, between(0, 480)] | None = None
    full: Annotated[Number, between(100, 6000)] | None = None

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        exactly_one(self, "psi", "bar")
        allowed = FULL_PRESSURE[self._scale]
        if self.full is not None and not allowed.low <= self.full <= allowed.high:
            raise ValueError(f"full: in {self._scale}, the allowed range is {allowed}")
        return self

    @property
    def _scale(self) -> PressureUnit:
        return "bar" if self.psi is None else "psi"

    def decide(self, desk: Desk) -> list[Fact]:
        profile, scale = desk.member(self.member), self._scale
        pressure, full = self.psi or self.bar or 0, self.full
        here = desk.scene.members.get(profile.id)
        if full is None and here and (last := here.gauge):
            to_scale = PSI_PER_BAR if scale == "psi" else 1 / PSI_PER_BAR
            full = last.full if last.scale == scale else round(last.full * to_scale)
        full = full or (desk.policy.full_psi if scale == "psi" else desk.policy.full_bar)
        if pressure > full * _OVERFILLED:
            raise Refusal(
                f"{pressure:g} {scale} is more than a full cylinder's {full:g}. "
                "Check the reading, or give this cylinder's 'full'."
            )
        return [facts.GaugeRead(profile, pressure, full, scale)]


class SetLimit(BaseOrder):
    do: Literal["set_limit"]
    unit: Name
    minutes: Work | None = None
    reason: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        unit = desk.unit(self.unit)
        return [*desk.bring_unit(unit), facts.LimitSet(unit, self.minutes, self.reason)]

    def caution(self, desk: Desk) -> str:
        inside = desk.scene.crew_inside(desk.unit_id(self.unit))
        late = [member.profile.name for member, stay in inside if stay.due_at <= desk.when.latest]
        return f"Overdue until they are out: {', '.join(late)}." if late else ""


class SetZone(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["set_zone"]
    name: Name
    minutes: Work | None = None
    travel_minutes: Margin = 0
    decon_minutes: Margin = 0
    reason: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        zone = Zone.model_validate(self.model_dump(include=set(Zone.model_fields)))
        if problem := desk.policy.fault_in(zone):
            raise Refusal(f"That leaves no time to work: {problem}.")
        return [facts.ZoneSet(desk.place(self.name), zone, self.reason)]


class HoldUnfit(BaseOrder):
    do: Literal["hold_unfit"]
    member: MemberId
    reason: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.HeldUnfit(desk.member(self.member), self.reason)]


class ClearUnfit(BaseOrder):
    do: Literal["clear_unfit"]
    member: MemberId

    def decide(self, desk: Desk) -> list[Fact]:
        profile = desk.member(self.member)
        here = desk.scene.members.get(profile.id)
        if not (here and here.unfit):
            raise Refusal(f"{profile.name} is not held as unfit. Check the id.")
        return [facts.FoundFit(profile)]


def _require_incident(scene: Scene, member: str) -> None:
    if scene.incident is None and member not in scene.left_inside:
        raise Refusal(f"No incident is open, and {member} is not shown inside.")


EntryOrder = (
    Enter
    | Exit
    | AccountFor
    | ChangeCylinder
    | ReadGauge
    | SetLimit
    | SetZone
    | HoldUnfit
    | ClearUnfit
)
