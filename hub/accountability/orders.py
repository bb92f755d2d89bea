"""What an officer may ask for: the bodies of POST /api/commands."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Members = Annotated[tuple[Name, ...], Field(max_length=200)]


class _Order(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    id: Name | None = None


class OpenIncident(_Order):
    do: Literal["open_incident"]
    name: Name | None = None


class CloseIncident(_Order):
    do: Literal["close_incident"]
    name: Name | None = None
    reason: Reason | None = None


class CheckIn(_Order):
    do: Literal["check_in"]
    unit: Name
    members: Members | None = None
    outside: Members | None = None


class CheckOut(_Order):
    do: Literal["check_out"]
    unit: Name | None = None
    member: Name | None = None

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if (self.unit is None) == (self.member is None):
            raise ValueError("give either a unit or a member")
        return self


class Enter(_Order):
    do: Literal["enter"]
    member: Name
    door: Name


class Exit(_Order):
    do: Literal["exit"]
    member: Name
    door: Name


class AccountFor(_Order):
    do: Literal["account_for"]
    member: Name
    where: Literal["inside", "outside"]
    by: Name
    reason: Reason


class Acknowledge(_Order):
    do: Literal["acknowledge"]
    kind: Name
    subject: Name


Order = Annotated[
    OpenIncident | CloseIncident | CheckIn | CheckOut | Enter | Exit | AccountFor | Acknowledge,
    Field(discriminator="do"),
]
