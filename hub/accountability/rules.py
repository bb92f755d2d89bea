"""When each alert holds. A rule is a function and a row of RULES.

A rule says from when its alert holds if nothing else happens, which may be in the future. That
gives the hub both the alerts of this moment and the time to set its timer for.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from hub.accountability.equipment import SILENT_MS, STUCK_MS, Equipment
from hub.accountability.facts import Priority
from hub.accountability.policy import ms
from hub.accountability.scene import Scene


@dataclass(frozen=True, slots=True)
class Holds:
    subject: str
    since: int = 0
    until: int | None = None
    detail: str = ""
    episode: str = ""
    """When this changes, the alert is raised afresh, and sounds even if it was acknowledged."""


Found = Iterator[Holds]


def _missing(scene: Scene, _: Equipment) -> Found:
    grace = ms(scene.policy.missing_after_minutes)
    for member, stay in scene.inside():
        yield Holds(member.profile.id, max(stay.due_at, stay.vouched_at) + grace)


def _late_entry(scene: Scene, _: Equipment) -> Found:
    for incident, member in scene.left_inside.values():
        detail = (
            f"{member.profile.name} went in by door {member.stay.door if member.stay else '?'} "
            f"in incident {incident}, which closed before the tap arrived. No exit is recorded."
        )
        yield Holds(member.profile.id, detail=detail)


def _overdue(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        yield Holds(member.profile.id, stay.due_at)


def _time_warning(scene: Scene, _: Equipment) -> Found:
    notice = ms(scene.policy.warn_minutes)
    for member, stay in scene.inside():
        yield Holds(member.profile.id, max(stay.due_at - notice, stay.entered_at), stay.due_at)


def _alone(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if stay.alone_since is not None:
            yield Holds(member.profile.id, stay.alone_since + ms(scene.policy.alone_minutes))


def _not_qualified(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if member.profile.interior is False:
            yield Holds(member.profile.id, stay.entered_at)


def _unknown_tag(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if member.profile.unknown:
            yield Holds(member.profile.id, stay.entered_at)


def _exit_without_entry(scene: Scene, _: Equipment) -> Found:
    for member in scene.members.values():
        if member.stray_exit_door:
            detail = f"Out by door {member.stray_exit_door} with no entry recorded."
            yield Holds(member.profile.id, detail=detail)


def _broker_down(_: Scene, equipment: Equipment) -> Found:
    if equipment.broker_problem:
        yield Holds("hub", detail=f"No tap can reach the hub: {equipment.broker_problem}.")


def _hub_disk(_: Scene, equipment: Equipment) -> Found:
    if equipment.disk_problem:
        detail = f"Alarms still work. Do not restart the hub. Cause: {equipment.disk_problem}."
        yield Holds("hub", detail=detail)


def _clock_gap(scene: Scene, equipment: Equipment) -> Found:
    gap_at = equipment.clock_gap_at
    if gap_at is not None and any(stay.entered_at < gap_at for _, stay in scene.inside()):
        detail = "The hub was off for an unknown time. Those inside may have less time than shown."
        yield Holds("hub", gap_at + SILENT_MS, detail=detail)


def _station_offline(_: Scene, equipment: Equipment) -> Found:
    for station in equipment.stations:
        yield Holds(station.id, station.offline_at, detail="Taps there are not reaching the board.")


def _reader_down(_: Scene, equipment: Equipment) -> Found:
    for station in equipment.stations:
        if down := [reader for reader in station.readers if not reader.ok]:
            detail = " ".join(f"{reader.pad.upper()} pad: {reader.problem}." for reader in down)
            yield Holds(station.id, detail=detail, episode=" ".join(r.pad for r in down))


def _station_twin(_: Scene, equipment: Equipment) -> Found:
    for station in equipment.stations:
        detail = "Two stations have this name, so one could fail unseen. Give each its own file."
        yield Holds(station.id, until=station.twin_until, detail=detail)


def _station_disk(_: Scene, equipment: Equipment) -> Found:
    for station in equipment.stations:
        if not station.journal_ok:
            yield Holds(station.id, detail="It still sends taps, but a restart could lose some.")


def _taps_waiting(_: Scene, equipment: Equipment) -> Found:
    for station in equipment.stations:
        if station.waiting_since is not None:
            since = station.waiting_since + STUCK_MS
            detail = "It is in contact, but its taps are not getting through."
            yield Holds(station.id, since, station.offline_at, detail)


@dataclass(frozen=True, slots=True)
class Rule:
    priority: Priority
    about: str
    find: Callable[[Scene, Equipment], Iterable[Holds]]


# Worst first: people come before equipment.
RULES = {
    "missing": Rule("emergency", "member", _missing),
    "late_entry": Rule("emergency", "member", _late_entry),
    "overdue": Rule("emergency", "member", _overdue),
    "alone": Rule("warning", "member", _alone),
    "time_warning": Rule("warning", "member", _time_warning),
    "not_qualified": Rule("warning", "member", _not_qualified),
    "unknown_tag": Rule("warning", "member", _unknown_tag),
    "clock_gap": Rule("warning", "hub", _clock_gap),
    "broker_down": Rule("warning", "hub", _broker_down),
    "hub_disk": Rule("warning", "hub", _hub_disk),
    "station_offline": Rule("warning", "station", _station_offline),
    "reader_down": Rule("warning", "station", _reader_down),
    "taps_waiting": Rule("warning", "station", _taps_waiting),
    "station_twin": Rule("warning", "station", _station_twin),
    "station_disk": Rule("warning", "station", _station_disk),
    "exit_without_entry": Rule("advisory", "member", _exit_without_entry),
}


def survey(
    scene: Scene, equipment: Equipment, now: int
) -> tuple[dict[tuple[str, str], Holds], int | None]:
    """Return what holds now, by kind and subject, and the next moment at which that changes."""
    holding = {}
    changes = []
    for kind, rule in RULES.items():
        for found in rule.find(scene, equipment):
            if found.since > now:
                changes.append(found.since)
            elif found.until is None or now < found.until:
                holding[kind, found.subject] = found
                if found.until is not None:
                    changes.append(found.until)
    return holding, min(changes, default=None)
