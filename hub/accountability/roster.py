"""The roster as the rules see it: who or what a tag or an id stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hub.accountability.facts import Apparatus, Holder, Profile


@dataclass(frozen=True)
class Roster:
    members: Mapping[str, Profile] = field(default_factory=dict)
    units: Mapping[str, Apparatus] = field(default_factory=dict)
    tags: Mapping[str, Holder] = field(default_factory=dict)
    agencies: Mapping[str, str] = field(default_factory=dict)
    """By unit, for those that have one."""


def namesake_id(unit: str, agency: str | None) -> str:
    """Two agencies can both have an E1. The first keeps that id; the next is "E1 (Agency)"."""
    return f"{unit} ({agency})"
