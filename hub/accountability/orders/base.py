"""What every order has in common."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from hub.accountability.desk import Desk
from hub.accountability.facts import Fact
from hub.accountability.scene import Scene

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
# A guest's id is their name with a prefix.
MemberId = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=130)]
Members = Annotated[tuple[MemberId, ...], Field(max_length=200)]


class BaseOrder(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    with_no_incident: ClassVar[Literal["is refused", "opens one", "goes ahead"]] = "is refused"

    id: Name | None = None

    @abstractmethod
    def decide(self, desk: Desk) -> list[Fact]:
        """Return what happens, or raise Refusal. Change nothing."""

    def caution(self, desk: Desk) -> str:
        """Asked once it is carried out: what the officer may think it did, and it did not."""
        return ""

    def opens(self, scene: Scene) -> bool:
        return scene.incident is None and self.with_no_incident == "opens one"


def exactly_one(order: BaseOrder, first: str, second: str) -> None:
    if (getattr(order, first) is None) == (getattr(order, second) is None):
        raise ValueError(f"give either {first} or {second}")
