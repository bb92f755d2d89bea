"""The roster as the rules see it: who or what a tag or an id stands for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain

from hub.accountability.facts import Apparatus, Holder, Profile


@dataclass(frozen=True)
class Roster:
    members: Mapping[str, Profile] = field(default_factory=dict)
    units: Mapping[str, Apparatus] = field(default_factory=dict)
    tags: Mapping[str, Holder] = field(default_factory=dict)
    agencies: Mapping[str, str] = field(default_factory=dict)
    """By unit, for those that have one."""
    revoked: frozenset[str] = frozenset()
    pool: Mapping[str, str] = field(default_factory=dict)
    """The labels of temporary tags. Like revoked ones, they are unknown until an officer names
    them, whatever is written on them."""

    def every_tag(self) -> Iterator[str]:
        return chain(self.tags, self.pool, self.revoked)

    def lists(self, tag: str) -> bool:
        return tag in self.tags or tag in self.pool or tag in self.revoked


def namesake_id(unit: str, agency: str | None) -> str:
    """Two agencies can both have an E1. The first keeps that id; the next is "E1 (Agency)"."""
    return f"{unit} ({agency})"
