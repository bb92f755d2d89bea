"""The roster as the rules see it: who or what a tag or an id stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from hub.accountability.facts import Apparatus, Holder, Profile


@dataclass(frozen=True)
class Roster:
    members: Mapping[str, Profile] = field(default_factory=dict)
    units: Mapping[str, Apparatus] = field(default_factory=dict)
    tags: Mapping[str, Holder] = field(default_factory=dict)
