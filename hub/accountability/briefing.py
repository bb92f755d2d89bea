"""What an incoming commander must know, in the order that it is read out."""

from collections.abc import Iterator

from hub.accountability import names
from hub.accountability.fold.missing import is_missing
from hub.accountability.scene import Scene


def briefing(scene: Scene, now: int) -> tuple[str, ...]:
    return (*_trouble(scene, now), *_situation(scene, now), *_resources(scene, now))


def _trouble(scene: Scene, now: int) -> Iterator[str]:
    for subject, mayday in scene.maydays.items():
        yield f"{scene.policy.words.mayday} open: {mayday.lunar.name or subject}."
    if missing := [m.profile.name for m in scene.members.values() if is_missing(scene, m, now)]:
        yield f"Missing: {', '.join(missing)}."
    if scene.evacuation:
        yield "An evacuation is in force."


def _situation(scene: Scene, now: int) -> Iterator[str]:
    command, par = scene.command, scene.roll.completed_at
    if scene.incident:
        minutes = _minutes(now - scene.incident.opened_at)
        yield f"{minutes} in. Strategy: {command.strategy or 'not declared'}."
    if command.objectives:
        yield f"Objectives: {'; '.join(command.objectives)}."
    if command.benchmarks:
        yield f"Benchmarks: {'; '.join(map(names.benchmark_title, command.benchmarks))}."
    word = scene.policy.words.par
    yield f"No {word} yet." if par is None else f"Last {word} {_minutes(now - par)} ago."
    for post, leader in command.posts.items():
        yield f"{names.POSTS[post]}: {leader.name}."
    for place, element in command.elements.items():
        if element.supervisor:
            yield f"{place} is under {element.supervisor.name}."


def _resources(scene: Scene, now: int) -> Iterator[str]:
    for unit in scene.units.values():
        work = scene.assignments.get(unit.id)
        job = f"{work.to}{f' ({work.task})' if work.task else ''}" if work else "not assigned"
        inside = [stay.due_at - now for _, stay in scene.crew_inside(unit.id)]
        crew = f"{len(inside)} of {len(unit.members)} inside"
        if inside:
            crew += (
                f", first due out in {_minutes(min(inside))}" if min(inside) > 0 else ", OVERDUE"
            )
        yield f"{unit.id}: {job}; {crew}."
    if scene.responding:
        yield f"Responding: {', '.join(scene.responding)}."


def _minutes(ms: int) -> str:
    return f"{max(0, ms) // 60_000} min"
