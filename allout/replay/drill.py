"""A drill file, read and checked. docs/drills.md describes it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StrictBool,
    TypeAdapter,
    ValidationError,
    model_validator,
)

from hub.accountability.facts import Apparatus, Holder, Profile
from hub.accountability.orders import Order
from hub.accountability.orders.base import MemberId, Name
from hub.accountability.policy import Cylinder, Policy
from hub.accountability.roster import Roster, namesake_id
from wire.messages import Pad
from wire.refusal import Refusal, explain
from wire.settings import read_toml
from wire.tags import TagId

_TIME = re.compile(r"([0-9]{1,4}):([0-5][0-9](?:\.[0-9]{1,3})?)")
_ORDER: TypeAdapter[Order] = TypeAdapter(Order)


def _ms(given: object) -> int:
    if not (isinstance(given, str) and (found := _TIME.fullmatch(given.strip()))):
        raise ValueError('write it as "MM:SS", in quotes, such as "02:30" or "75:00"')
    return int(found[1]) * 60_000 + round(float(found[2]) * 1000)


Time = Annotated[int, BeforeValidator(_ms)]


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class _File(_Table):
    title: Name | None = None
    until: Time
    policy: Policy = Policy()
    members: list[Any] = []
    steps: list[Any]


class _Member(_Table):
    id: Name
    name: Name | None = None
    unit: Name | None = None
    agency: Name | None = None
    rank: Name | None = None
    interior: StrictBool | None = None
    cylinder: Cylinder | None = None
    tags: tuple[TagId, ...] = ()


class _Timing(BaseModel):
    at: Time
    arrives: Time | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.arrives is not None and self.arrives < self.at:
            raise ValueError("arrives is before at, and the hub cannot hear of a step before it")
        return self


class Tap(_Table):
    """A step that only drills have: a member's tag, a unit's ring or any tag, on any pad."""

    do: Literal["tap"]
    pad: Pad
    door: Name = "A"
    member: MemberId | None = None
    unit: Name | None = None
    tag: TagId | None = None

    @model_validator(mode="after")
    def _one_tag(self) -> Self:
        if [self.member, self.unit, self.tag].count(None) != 2:
            raise ValueError("give one of member, unit or tag")
        return self

    @property
    def read(self) -> str:
        return self.tag or own_tag("member" if self.member else "unit", self.member or self.unit)


@dataclass(frozen=True)
class Step:
    number: int
    label: str
    at: int
    arrives: int
    what: Order | Tap


@dataclass(frozen=True)
class Drill:
    title: str
    until: int
    policy: Policy
    roster: Roster
    steps: tuple[Step, ...]


def own_tag(kind: str, holder: str | None) -> str:
    """Everyone in a drill has a tag, which needs no id in the file."""
    return f"{kind} {holder}"


def read_drill(path: Path) -> Drill:
    file = read_toml(path, _File)
    roster = _roster(path, file.members)
    steps = tuple(_step(path, n, given, roster) for n, given in enumerate(file.steps, 1))
    policy = file.policy.model_copy(update={"drill": True})
    return Drill(file.title or path.stem, file.until, policy, roster, steps)


def _step(path: Path, number: int, given: Any, roster: Roster) -> Step:
    if not isinstance(given, dict):
        raise Refusal(f'{path}, step {number}: write it as {{ at = "00:00", do = "..." }}.')
    about = " at ".join(str(given[key])[:40] for key in ("do", "at") if key in given)
    label = f"{path}, step {number}" + (f" ({about})" if about else "")
    fields = {key: value for key, value in given.items() if key not in _Timing.model_fields}
    try:
        timing = _Timing.model_validate(given)
        what = Tap(**fields) if given.get("do") == "tap" else _ORDER.validate_python(fields)
    except ValidationError as error:
        raise Refusal(f"{label}: {explain(error)}.") from None
    if isinstance(what, Tap) and what.tag is None and what.read not in roster.tags:
        raise Refusal(f"{label}: the drill has no {what.read}. Check it against members.")
    return Step(number, label, timing.at, timing.arrives or timing.at, what)


def _roster(path: Path, given: list[Any]) -> Roster:
    members: dict[str, Profile] = {}
    tags: dict[str, Holder] = {}
    agencies: dict[str, str] = {}
    for number, fields in enumerate(given, 1):
        try:
            it = _Member.model_validate(fields)
        except ValidationError as error:
            raise Refusal(f"{path}, member {number}: {explain(error)}.") from None
        taken = [it.id] if it.id in members else [tag for tag in it.tags if tag in tags]
        if taken:
            raise Refusal(f"{path}, member {number}: {taken[0]} is an earlier member's too.")
        unit = it.unit
        if unit and it.agency and agencies.setdefault(unit, it.agency) != it.agency:
            unit = namesake_id(unit, it.agency)
            agencies[unit] = it.agency
        name = it.name or it.id
        members[it.id] = Profile(it.id, name, unit, it.agency, it.rank, it.interior, it.cylinder)
        tags |= dict.fromkeys((own_tag("member", it.id), *it.tags), members[it.id])
    crews: dict[str, list[Profile]] = {}
    for member in members.values():
        if member.unit:
            crews.setdefault(member.unit, []).append(member)
    units = {unit: Apparatus(unit, tuple(crew)) for unit, crew in crews.items()}
    tags |= {own_tag("unit", unit): apparatus for unit, apparatus in units.items()}
    return Roster(members, units, tags, agencies)
