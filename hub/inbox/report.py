"""Tells the officer what an exported journal did to the board, or would do."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from hub.accountability.facts import When
from hub.accountability.ledger import Ledger
from hub.inbox.folder import Answer
from wire.export import Export
from wire.messages import EnrolRead, Entry

_MOST_NAMED = 30
_UNDATED_MS = 86_400_000


@dataclass(frozen=True)
class Glance:
    now: int
    incident: int | None
    on_scene: frozenset[str]
    inside: Mapping[str, str]
    """Names, by id."""
    alarms: frozenset[tuple[str, str]]


def glance(ledger: Ledger, now: int) -> Glance:
    scene = ledger.scene
    return Glance(
        now,
        scene.incident.id if scene.incident else None,
        frozenset(scene.members),
        {member.profile.id: member.profile.name for member, _ in scene.inside()},
        frozenset(key for key, it in ledger.alerts.holding.items() if it.priority != "advisory"),
    )


def report(
    export: Export,
    timed: Sequence[tuple[Entry, When]],
    new: Collection[Entry],
    before: Glance,
    after: Glance,
    done: bool,
) -> Answer:
    taps = sum(not isinstance(entry, EnrolRead) for entry, _ in timed)
    lines = [f"Door {export.head.station}: {len(new)} new, {taps - len(new)} already known."]
    seqs = {entry.seq for entry in new}
    if spans := [when for entry, when in timed if entry.seq in seqs]:
        lines.append(f"{_times(spans)} The board's clock says {_local(after.now)}.")

    changes = []
    if after.incident != before.incident:
        changes.append("It opened an incident." if done else "It would open an incident.")
    arrived = after.on_scene - before.on_scene
    went_in = [name for member, name in after.inside.items() if member not in before.inside]
    came_out = [name for member, name in before.inside.items() if member not in after.inside]
    kinds = sorted({kind for kind, _ in after.alarms - before.alarms})
    for did, would, what in (
        (
            "Members put on scene",
            "Members it would put on scene",
            [str(len(arrived))] if arrived else [],
        ),
        ("Put inside", "Would put inside", went_in),
        ("Took out", "Would take out", came_out),
        ("Raised", "Would raise", kinds),
    ):
        if what:
            changes.append(f"{did if done else would}: {_some(what)}.")
    lines += changes or ["Nobody's place on the board " + ("changed." if done else "would change.")]
    if done:
        lines.append(f"Now shown inside: {_some(after.inside.values()) or 'nobody'}.")
    return Answer(report="\n".join(lines), changes_board=bool(changes))


def _times(spans: Sequence[When]) -> str:
    first, last = min(it.earliest for it in spans), max(it.latest for it in spans)
    undated = sum(it.latest - it.earliest > _UNDATED_MS for it in spans)
    if undated:
        return (
            f"Times are approximate: {undated} could have been at any time before {_local(last)}, "
            "so they count as recent as they can be."
        )
    approximate = sum(it.approximate for it in spans)
    how = f"Times are approximate for {approximate}" if approximate else "Times are exact"
    return f"{how}, from {_local(first)} to {_local(last)}."


def _local(ms: int) -> str:
    return f"{datetime.fromtimestamp(max(ms, 0) / 1000).astimezone():%Y-%m-%d %H:%M %Z}"


def _some(names: Collection[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(sorted(names)[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
