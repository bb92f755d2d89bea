"""Orders about the organisation."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hub.accountability import facts, names
from hub.accountability.briefing import briefing
from hub.accountability.desk import Desk
from hub.accountability.facts import Fact, Strategy
from hub.accountability.orders.base import BaseOrder, MemberId, Name, Reason
from hub.accountability.policy import between
from hub.accountability.scene.command import Element
from wire.refusal import Refusal


def _level(given: Any) -> Any:
    return {"I": 1, "II": 2, "III": 3}.get(given, given) if isinstance(given, str) else given


def _post(given: str) -> str:
    if given.lower() not in names.POSTS:
        raise ValueError(f"use one of {', '.join(names.POSTS)}")
    return given.lower()


def _benchmark(given: str) -> str:
    return re.sub(r"[\s-]+", "_", given.lower())


class EstablishCommand(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["establish_command"]
    name: Name | None = None
    post: Name | None = None
    channel: Name | None = None
    commander: MemberId | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        commander = desk.leader(self.commander) if self.commander else None
        now = desk.scene.command.commander
        if now and commander and now.id != commander.id:
            raise Refusal(f"{now.name} has command. Use transfer_command.")
        return [facts.CommandEstablished(self.name, self.post, self.channel, commander)]


class TransferCommand(BaseOrder):
    do: Literal["transfer_command"]
    to: MemberId
    briefing: Reason | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        own_words = [self.briefing] if self.briefing else []
        summary = (*briefing(desk.scene, desk.when.latest), *own_words)
        return [facts.CommandTransferred(desk.leader(self.to), summary)]


class Appoint(BaseOrder):
    do: Literal["appoint"]
    post: Annotated[Name, AfterValidator(_post)]
    officer: MemberId | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        leader = desk.leader(self.officer) if self.officer else None
        return [*desk.bring_leader(self.officer), facts.Appointed(self.post, leader)]


class Organize(BaseOrder):
    """States a division, group or branch in full."""

    do: Literal["organize"]
    name: Name
    supervisor: MemberId | None = None
    branch: Name | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        place, branch = desk.place(self.name), self.branch and desk.place(self.branch)
        elements = desk.scene.command.elements
        is_branch = any(element.branch == place for element in elements.values())
        if branch and (is_branch or branch == place or elements.get(branch, Element()).branch):
            raise Refusal(f"{place} cannot be under {branch}: a branch is under no other branch.")
        leader = desk.leader(self.supervisor) if self.supervisor else None
        return [*desk.bring_leader(self.supervisor), facts.Organized(place, leader, branch)]


class Assign(BaseOrder):
    with_no_incident = "opens one"
    do: Literal["assign"]
    unit: Name
    to: Name
    task: Reason | None = None
    supervisor: MemberId | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        unit, place = desk.unit(self.unit), desk.place(self.to)
        if unit == names.MANPOWER and place not in names.OFF_WORK:
            raise Refusal(f"{unit} is not a crew. Form one with move_member, and assign that.")
        decided = [*desk.bring_unit(unit), facts.Assigned(unit, place, self.task)]
        if self.supervisor:
            branch = desk.scene.command.elements.get(place, Element()).branch
            organized = facts.Organized(place, desk.leader(self.supervisor), branch)
            decided += [*desk.bring_leader(self.supervisor), organized]
        return decided


class SetStrategy(BaseOrder):
    do: Literal["set_strategy"]
    strategy: Strategy

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.StrategySet(self.strategy)]


class SetLevel(BaseOrder):
    do: Literal["set_level"]
    level: Annotated[int, between(1, 3), BeforeValidator(_level)]

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.LevelSet(self.level)]

    def caution(self, desk: Desk) -> str:
        still = self.level < 3 and any(desk.scene.inside())
        return "Members are inside: their clocks and alarms go on." if still else ""


class Benchmark(BaseOrder):
    do: Literal["benchmark"]
    name: Annotated[Name, AfterValidator(_benchmark)]

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.BenchmarkReached(self.name)]

    def caution(self, desk: Desk) -> str:
        if self.name in names.BENCHMARKS:
            return ""
        return f"Logged, but not a standard benchmark. Those are {', '.join(names.BENCHMARKS)}."


class SetObjectives(BaseOrder):
    do: Literal["set_objectives"]
    objectives: Annotated[tuple[Reason, ...], Field(max_length=20)]

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.ObjectivesSet(self.objectives)]


class Note(BaseOrder):
    do: Literal["note"]
    text: Reason

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.Noted(self.text)]


class ReportCan(BaseOrder):
    """Conditions, actions, needs. It is an answered contact too."""

    do: Literal["report_can"]
    unit: Name
    conditions: Reason | None = None
    actions: Reason | None = None
    needs: Reason | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.conditions or self.actions or self.needs):
            raise ValueError("give conditions, actions or needs")
        return self

    def decide(self, desk: Desk) -> list[Fact]:
        unit = desk.unit(self.unit)
        report = facts.ProgressReported(unit, self.conditions, self.actions, self.needs)
        return [facts.Contacted(unit, None, True), report]


class DeclareRescue(BaseOrder):
    do: Literal["declare_rescue"]
    reason: Reason | None = None

    def decide(self, desk: Desk) -> list[Fact]:
        return [facts.RescueDeclared(self.reason)]


class EndRescue(BaseOrder):
    do: Literal["end_rescue"]

    def decide(self, desk: Desk) -> list[Fact]:
        if not desk.scene.command.rescue:
            raise Refusal("No rescue has been declared, so there is none to end.")
        return [facts.RescueEnded()]


CommandOrder = (
    EstablishCommand
    | TransferCommand
    | Appoint
    | Organize
    | Assign
    | SetStrategy
    | SetLevel
    | Benchmark
    | SetObjectives
    | Note
    | ReportCan
    | DeclareRescue
    | EndRescue
)
