"""A department's times. Every key of policy.toml is a field here."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator

_WORK_MINUTES = {30: 16.0, 45: 24.0, 60: 32.0}

# Keys of alerts that this version does not raise. They are checked and kept, and change nothing.
RESERVED_KEYS = (
    "contact_minutes",
    "evacuation_minutes",
    "failed_contacts",
    "par_answer_minutes",
    "par_minutes",
    "rest_minutes",
)


def _between(low: float, high: float) -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"{value:g} is outside the allowed range, {low:g} to {high:g}")
        return value

    return AfterValidator(check)


Number = Annotated[float, Field(strict=True)]
Cylinder = Annotated[int, _between(5, 240)]
Margin = Annotated[Number, _between(0, 120)]
Period = Annotated[Number, _between(0.001, 1440)]


def ms(minutes: float) -> int:
    return round(minutes * 60_000)


class Policy(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    work_minutes: dict[Cylinder, Annotated[Number, _between(0.001, 240)]] = _WORK_MINUTES
    default_cylinder: Cylinder = 30
    warn_minutes: Margin = 3
    missing_after_minutes: Margin = 2
    alone_minutes: Margin = 1
    same_cylinder_minutes: Margin = 3
    resound_minutes: Annotated[Number, _between(0.001, 30)] = 2
    lookback_minutes: Annotated[Number, _between(10, 1440)] = 360
    drill: bool = False

    contact_minutes: Period = 10
    evacuation_minutes: Period = 3
    failed_contacts: Annotated[int, _between(1, 10)] = 3
    par_answer_minutes: Period = 3
    par_minutes: Period = 20
    rest_minutes: Period = 20

    @field_validator("work_minutes")
    @classmethod
    def _keep_other_cylinders(cls, given: dict[int, float]) -> dict[int, float]:
        return _WORK_MINUTES | given

    def work_ms(self, cylinder: int | None) -> int:
        """An unlisted cylinder gets the time of the next smaller one, so never too much."""
        rating = cylinder or self.default_cylinder
        smaller = [listed for listed in self.work_minutes if listed <= rating]
        if smaller:
            return ms(self.work_minutes[max(smaller)])
        smallest = min(self.work_minutes)
        return ms(self.work_minutes[smallest] * rating / smallest)
