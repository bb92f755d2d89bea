"""The organisation, the PAR, Maydays and the evacuation."""

from dataclasses import asdict

from hub.accountability import names
from hub.accountability.facts import Leader
from hub.accountability.fold import air, emergencies, roll
from hub.accountability.policy import ms
from hub.accountability.scene import Scene
from hub.accountability.scene.command import Element, Par
from hub.web.views.rows import Row, iso


def command(scene: Scene) -> Row | None:
    if scene.incident is None:
        return None
    it = scene.command
    return {
        "name": it.name,
        "post": it.post,
        "channel": it.channel,
        "commander": _leader(it.commander),
        "briefing": list(it.briefing),
        "posts": {post: _leader(leader) for post, leader in it.posts.items()},
        "places": _places(scene),
        "strategy": it.strategy,
        "rescue": it.rescue,
        "benchmarks": {name: iso(at) for name, at in it.benchmarks.items()},
        "objectives": list(it.objectives),
    }


def par(scene: Scene) -> Row | None:
    if scene.incident is None:
        return None
    running = scene.roll.running
    return {
        "due_at": iso(roll.routine_due_at(scene)),
        "completed_at": iso(scene.roll.completed_at),
        "started_at": iso(running.started_at) if running else None,
        "roll": [_on_roll(scene, running, u) for u in roll.units_on_roll(scene)] if running else [],
        "to_call": roll.to_call(scene, running) if running else [],
    }


def maydays(scene: Scene) -> list[Row]:
    return [
        {
            "subject": subject,
            "member": mayday.member,
            "called_at": iso(mayday.called_at),
            **asdict(mayday.lunar),
            "checklist": [
                {"step": step, "text": text, "done_at": iso(mayday.done.get(step))}
                for step, text in names.MAYDAY_CHECKLIST.items()
            ],
        }
        for subject, mayday in scene.maydays.items()
    ]


def evacuation(scene: Scene, stations: list[str]) -> Row | None:
    if (it := scene.evacuation) is None:
        return None
    waiting, out = emergencies.muster(scene, it)
    return {
        "ordered_at": iso(it.ordered_at),
        "muster": [member.profile.id for member in waiting],
        "out": [member.profile.id for member in out],
        "confirmed": sorted(it.confirmed),
        "unconfirmed": [station for station in stations if station not in it.confirmed],
    }


def notice(scene: Scene, now: int) -> Row | None:
    """The latest announcement of the elapsed time."""
    if scene.incident is None:
        return None
    elapsed = now - scene.incident.opened_at
    elapsed -= elapsed % ms(scene.policy.notice_minutes)
    if elapsed <= 0:
        return None
    text = f"{round(elapsed / 60_000, 2):g} minutes into the incident"
    return {"at": iso(scene.incident.opened_at + elapsed), "text": text}


def _leader(leader: Leader | None) -> Row | None:
    return asdict(leader) if leader else None


def _places(scene: Scene) -> list[Row]:
    elements = scene.command.elements
    assigned = [assignment.to for assignment in scene.assignments.values()]
    branches = [element.branch for element in elements.values() if element.branch]
    rows = []
    for place in dict.fromkeys([*assigned, *elements, *branches, *scene.zones]):
        element, zone = elements.get(place, Element()), air.zone_of(scene, place)
        rows.append(
            {
                "name": place,
                "supervisor": _leader(element.supervisor),
                "branch": element.branch,
                "units": [unit for unit in scene.assignments if scene.assigned_to(unit) == place],
                "zone": zone.model_dump() if zone.minutes or zone.margin_ms else None,
            }
        )
    return rows


def _on_roll(scene: Scene, running: Par, unit: str) -> Row:
    answer = running.answers.get(unit)
    state = "no_answer" if unit in running.passed else "waiting"
    if answer:
        state = "mismatch" if answer.problem else "missing" if answer.missing else "agrees"
    return {
        "unit": unit,
        "assignment": scene.assigned_to(unit),
        "members": list(scene.units[unit].members),
        "inside": len(scene.crew_inside(unit)),
        "state": state,
        "count": answer.count if answer else None,
        "missing": list(answer.missing) if answer else [],
        "by": answer.officer if answer else None,
    }
