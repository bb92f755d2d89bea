"""A department's times, colours and words. Every key of policy.toml is a field here."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    WrapValidator,
    field_validator,
    model_validator,
)

LONGEST_SHIFT_MINUTES = 7 * 1440
PSI_PER_BAR = 14.5038

_WORK_MINUTES = {30: 16.0, 45: 24.0, 60: 32.0}

PressureUnit = Literal["psi", "bar"]
_Colour = Literal[
    "black", "blue", "brown", "green", "grey", "orange", "pink", "purple", "red", "white", "yellow"
]


@dataclass(frozen=True)
class _Range:
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    def __call__(self, given: Any, parse: Callable[[Any], float]) -> float:
        try:
            value = parse(given)
        except ValidationError as error:
            whole = "whole " * error.errors()[0]["type"].startswith("int")
            raise ValueError(f"must be a {whole}number in the allowed range, {self}") from None
        if not self.low <= value <= self.high:
            shown = f"{value:g}" if isinstance(value, float) else value
            raise ValueError(f"{shown} is outside the allowed range, {self}")
        return value


def between(low: float, high: float) -> WrapValidator:
    return WrapValidator(_Range(low, high))


FULL_PRESSURE = {"psi": _Range(1500, 6000), "bar": _Range(100, 415)}

Number = Annotated[float, Field(strict=True)]
Cylinder = Annotated[int, between(5, 240)]
Work = Annotated[Number, between(0.001, 240)]
Margin = Annotated[Number, between(0, 120)]
Period = Annotated[Number, between(0.001, 1440)]
Colour = Annotated[_Colour, BeforeValidator(lambda name: str(name).strip().lower())]
Word = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=40)]


def ms(minutes: float) -> int:
    return round(minutes * 60_000)


class _Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _name_the_misspelt_key(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f"{key[:60]}: not a known key; {cls._advice(key)}")
        return given

    @classmethod
    def _advice(cls, key: str) -> str:
        for meant in get_close_matches(key.lower(), cls.model_fields, n=1):
            checks = [getattr(part, "func", None) for part in cls.model_fields[meant].metadata]
            ranges = [f" ({check})" for check in checks if isinstance(check, _Range)]
            return f"use {meant}{''.join(ranges)} if that is what you meant"
        return "check its spelling"


class Zone(_Table):
    """A place with its own limit: `minutes`, or else the cylinder's, less the way back out."""

    minutes: Work | None = None
    travel_minutes: Margin = 0
    decon_minutes: Margin = 0

    @property
    def margin_ms(self) -> int:
        return ms(self.travel_minutes + self.decon_minutes)


class Words(_Table):
    """What the department calls things. Ids and alert kinds in the API do not change."""

    par: Word = "PAR"
    mayday: Word = "Mayday"
    rit: Word = "RIT"
    rehab: Word = "Rehab"
    staging: Word = "Staging"
    transit: Word = "Transit"
    manpower: Word = "Manpower"


class TagColours(_Table):
    interior: Colour | None = None
    exterior: Colour | None = None
    temporary: Colour | None = None
    ranks: dict[Word, Colour] = {}

    def of(self, rank: str | None, interior: bool | None, temporary: bool) -> Colour | None:
        if temporary and self.temporary:
            return self.temporary
        for listed, colour in self.ranks.items():
            if rank and listed.casefold() == rank.casefold():
                return colour
        return {True: self.interior, False: self.exterior, None: None}[interior]


class Policy(_Table):
    work_minutes: dict[Cylinder, Work] = _WORK_MINUTES
    default_cylinder: Cylinder = 30
    warn_minutes: Margin = 3
    missing_after_minutes: Margin = 2
    alone_minutes: Margin = 1
    same_cylinder_minutes: Margin = 3

    contact_minutes: Period = 10
    failed_contacts: Annotated[int, between(1, 10)] = 3
    par_minutes: Period = 20
    par_answer_minutes: Period = 3
    evacuation_minutes: Period = 3
    notice_minutes: Period = 10
    span_of_control: Annotated[int, between(2, 20)] = 7

    rehab_cylinders: Annotated[int, between(1, 10)] = 2
    rehab_inside_minutes: Period = 40
    rest_minutes: Period = 20

    full_psi: Annotated[Number, WrapValidator(FULL_PRESSURE["psi"])] = 4500
    full_bar: Annotated[Number, WrapValidator(FULL_PRESSURE["bar"])] = 300
    low_air_percent: Annotated[Number, between(20, 50)] = 33
    turn_back_percent: Annotated[Number, between(30, 90)] = 50

    passport_minutes: Annotated[Number, between(0.01, 2)] = 0.16667
    shift_minutes: Annotated[Number, between(10, LONGEST_SHIFT_MINUTES)] = 1440
    resound_minutes: Annotated[Number, between(0.001, 30)] = 2
    lookback_minutes: Annotated[Number, between(10, 1440)] = 360
    drill: bool = False

    zones: dict[Word, Zone] = {}
    tag_colours: TagColours = TagColours()
    words: Words = Words()

    @field_validator("work_minutes")
    @classmethod
    def _keep_other_cylinders(cls, given: dict[int, float]) -> dict[int, float]:
        return _WORK_MINUTES | given

    @model_validator(mode="after")
    def _turn_back_before_low_air(self) -> Self:
        if self.turn_back_percent < self.low_air_percent:
            allowed = _Range(self.low_air_percent, 90)
            raise ValueError(f"turn_back_percent: with this low_air_percent, use {allowed}")
        return self

    @model_validator(mode="after")
    def _zones_leave_time(self) -> Self:
        for name, zone in self.zones.items():
            if problem := self.fault_in(zone):
                raise ValueError(f"zones.{name}: {problem}")
        return self

    def fault_in(self, zone: Zone) -> str:
        most = zone.minutes or max(self.work_minutes.values())
        fits = zone.margin_ms < ms(most)
        return "" if fits else f"travel and decon must come to less than {most:g} minutes"

    def work_ms(self, cylinder: int | None) -> int:
        """An unlisted cylinder gets the time of the next smaller one, so never too much."""
        rating = cylinder or self.default_cylinder
        smaller = [listed for listed in self.work_minutes if listed <= rating]
        if smaller:
            return ms(self.work_minutes[max(smaller)])
        smallest = min(self.work_minutes)
        return ms(self.work_minutes[smallest] * rating / smallest)
