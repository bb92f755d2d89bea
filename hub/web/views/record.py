"""An incident looked back on: its whole log, and what its timeline draws."""

from collections.abc import Iterable, Iterator

from hub.accountability import facts, fold, names
from hub.accountability.facts import Line, Profile
from hub.accountability.ledger import Ledger
from hub.accountability.orders.record import MAY_BE_STRUCK
from hub.accountability.scene import Scene
from hub.history import Heading, Record
from hub.web.views.alerts import subject_name
from hub.web.views.lists import entries, events
from hub.web.views.rows import Row, iso

_CORRECTIONS = facts.Struck | facts.TagLent | facts.TagNamed | facts.AccountedFor | facts.KeptInside
_AIR = facts.CylinderChanged | facts.GaugeRead | facts.LimitSet | facts.ZoneSet


def heading(incident: Heading) -> Row:
    return {
        "id": str(incident.id),
        "name": incident.name or f"Incident {incident.id}",
        "opened_at": iso(incident.opened_at),
        "closed_at": iso(incident.closed_at),
    }


def record(whole: Record) -> Row:
    ledger, closing = whole.as_now_known(), whole.closing
    scene = ledger.scene
    assert scene.incident is not None
    closed_at = closing.recorded_at if closing else None
    return heading(Heading(whole.id, scene.incident.name, scene.incident.opened_at, closed_at)) | {
        "words": ledger.policy.words.model_dump(),
        "members": _members(whole, ledger),
        "entries": entries(ledger),
        "pars": _pars(whole, ledger),
        "benchmarks": [
            {"name": name, "text": names.benchmark_title(name), "at": iso(at)}
            for name, at in scene.command.benchmarks.items()
        ],
        "alerts": _alerts(whole.own_lines, ledger),
        "log": _log(whole, ledger),
    }


def _standing(whole: Record, ledger: Ledger) -> Iterator[Line]:
    lines = reversed(list(ledger.timeline.newest_first(whole.id)))
    return (line for line in lines if line.number not in ledger.timeline.struck)


def _replayed(whole: Record, ledger: Ledger) -> Iterator[tuple[Line, Scene]]:
    """The scene after each line. Read it and let it go."""
    scene = Scene()
    for line in _standing(whole, ledger):
        fold.apply(scene, line)
        yield line, scene


def _members(whole: Record, ledger: Ledger) -> list[Row]:
    """Each with the last crew that they were in."""
    crews: dict[str, str] = {}
    before: dict[str, tuple[str, ...]] = {}
    for _, scene in _replayed(whole, ledger):
        for unit in scene.units.values():
            if unit.members is not before.get(unit.id):
                before[unit.id] = unit.members
                crews |= dict.fromkeys(unit.members, unit.id)
    return [
        {"id": key, "name": member.profile.name, "unit": member.unit or crews.get(key)}
        for key, member in ledger.scene.members.items()
    ]


def _pars(whole: Record, ledger: Ledger) -> list[Row]:
    found: list[Row] = []
    running = False
    for line, scene in _replayed(whole, ledger):
        if isinstance(line.fact, facts.ParStarted) and not running:
            running = True
            found.append({"started_at": iso(line.when.earliest), "completed_at": None})
        if running and scene.roll.running is None:
            running = False
            found[-1]["completed_at"] = iso(scene.roll.completed_at)
    return found


def _alerts(lines: Iterable[Line], ledger: Ledger) -> list[Row]:
    found: list[Row] = []
    last: dict[tuple[str, str], Row] = {}
    for line in lines:
        match line.fact:
            case facts.AlertRaised(kind, subject, priority, detail):
                last[kind, subject] = {
                    "id": str(line.number),
                    "kind": kind,
                    "subject": subject,
                    "name": subject_name(kind, subject, ledger),
                    "priority": priority,
                    "detail": detail,
                    "raised_at": iso(line.recorded_at),
                    "acknowledged_at": None,
                    "acknowledged_by": None,
                    "cleared_at": None,
                }
                found.append(last[kind, subject])
            case facts.AlertCleared(kind, subject) if (kind, subject) in last:
                last[kind, subject]["cleared_at"] = iso(line.recorded_at)
            case facts.Acknowledged(kind, subject) if (kind, subject) in last:
                if (row := last[kind, subject])["acknowledged_at"] is None:
                    row |= {"acknowledged_at": iso(line.recorded_at), "acknowledged_by": line.by}
    return found


def _log(whole: Record, ledger: Ledger) -> list[Row]:
    lines = {str(line.number): line for line in ledger.timeline.newest_first(whole.id)}
    rows = [row | _about(lines[row["id"]]) for row in events(ledger)][::-1]
    if closing := whole.closing:
        reason = getattr(closing.fact, "reason", None)
        rows.append(
            {
                "id": str(closing.number),
                "at": iso(closing.recorded_at),
                "approximate": False,
                "text": f"Incident closed{f': {reason}' if reason else ''}",
                "kind": closing.fact.kind,
                "by": closing.by,
                "recorded_at": iso(closing.recorded_at),
                "struck": False,
                **_about(closing),
            }
        )
    return rows


def _about(line: Line) -> Row:
    fact = line.fact
    who = getattr(fact, "member", None) or getattr(fact, "holder", None)
    if isinstance(fact, facts.Tapped) and who is None:
        who = facts.unknown_member(fact.tag)
    unit = who.unit if isinstance(who, facts.Apparatus) else getattr(fact, "unit", None)
    return {
        "topic": _topic(fact),
        "member": who.id if isinstance(who, Profile) else who if isinstance(who, str) else None,
        "unit": unit,
        "may_strike": isinstance(fact, MAY_BE_STRUCK),
    }


def _topic(fact: facts.Fact) -> str:
    at_a_door = isinstance(fact, facts.Tapped) and fact.pad in ("in", "out")
    if at_a_door or isinstance(fact, facts.Entered | facts.Exited):
        return "doors"
    if isinstance(fact, _CORRECTIONS):
        return "corrections"
    if isinstance(fact, _AIR):
        return "air"
    if isinstance(fact, facts.RadioFact | facts.ProgressReported):
        return "radio"
    return "crews" if isinstance(fact, facts.PeopleFact | facts.Assigned) else "command"
