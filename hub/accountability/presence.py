"""How each fact changes the scene. Facts come here in the order they happened.

`_take_out` is the only way from inside to outside, and only `_exit` reaches it: for a member's
own tag on an OUT pad, or an officer's order that names them.
"""

from dataclasses import replace

from hub.accountability import crews
from hub.accountability.facts import (
    AccountedFor,
    Acknowledged,
    Apparatus,
    CheckedIn,
    CheckedOut,
    Closed,
    Entered,
    Exited,
    IncidentNamed,
    Line,
    Opened,
    PolicyChanged,
    Profile,
    Tapped,
    When,
    unknown_member,
)
from hub.accountability.policy import ms
from hub.accountability.scene import Incident, Member, Scene, Stay, Visit


def time_of(when: When, incident: Incident) -> int:
    """The earliest that it can have happened, within the incident."""
    return max(when.earliest, incident.counts_from)


def apply(scene: Scene, line: Line) -> None:
    fact, when = line.fact, line.when
    if isinstance(fact, Opened):
        counts_from = when.earliest - ms(fact.policy.lookback_minutes)
        scene.incident = Incident(line.incident, fact.name, when.earliest, counts_from)
        scene.policy = fact.policy
    incident = scene.incident
    if incident is None:
        return
    at = time_of(when, incident)
    if at < incident.opened_at and not when.approximate:
        incident = scene.incident = replace(incident, opened_at=at)

    match fact:
        case Tapped():
            _tap(scene, fact, when, at)
        case Entered(member, door):
            _enter(scene, crews.arrive(scene, member, member.unit, at), door, when, at)
        case Exited(member, door):
            _exit(scene, member, door, when, at)
        case AccountedFor(member, "outside"):
            _exit(scene, member, None, when, at)
        case AccountedFor(member, "inside"):
            if (here := scene.on_scene(member.id)) and here.stay:
                scene.put(replace(here, stay=replace(here.stay, vouched_at=at)))
        case CheckedIn():
            crews.check_in(scene, fact, at)
            _raise_level(scene, 2)
        case CheckedOut():
            crews.check_out(scene, fact)
        case Acknowledged("exit_without_entry", subject) if subject in scene.members:
            scene.put(replace(scene.members[subject], stray_exit_door=None))
        case IncidentNamed(name):
            scene.incident = replace(incident, name=name)
        case PolicyChanged(policy):
            scene.policy = policy
        case Closed():
            _close(scene, incident)


def _tap(scene: Scene, tap: Tapped, when: When, at: int) -> None:
    holder = tap.holder or unknown_member(tap.tag)
    match tap.pad, holder:
        case "check-in", _:
            crews.tap_at_command_post(scene, holder, tap.station, at)
            _raise_level(scene, 2)
        case "in", Profile():
            _enter(scene, crews.arrive(scene, holder, holder.unit, at), tap.station, when, at)
        case "in", Apparatus():
            for member in _going_in_with(scene, holder, tap.tag, at):
                _enter(scene, scene.members[member], tap.station, when, at)
        case "out", Profile():
            _exit(scene, holder, tap.station, when, at)


def _going_in_with(scene: Scene, apparatus: Apparatus, tag: str, at: int) -> list[str]:
    crews.check_in_riders(scene, apparatus, at)
    crew = [m.profile.id for m in scene.crew(apparatus.unit) if not m.stays_outside]
    if crew:
        return crew
    # Somebody carried that ring through the door, so somebody must be shown inside.
    bearer = replace(unknown_member(tag), name=f"Unnamed crew of {apparatus.unit}")
    return [crews.arrive(scene, bearer, apparatus.unit, at).profile.id]


def _enter(scene: Scene, member: Member, door: str, when: When, at: int) -> None:
    _raise_level(scene, 3)
    if stay := member.stay:
        stay = replace(stay, entries=(*stay.entries, when))
    else:
        limit = scene.policy.work_ms(member.profile.cylinder)
        left = min(limit, _air_left(scene, member, at, limit))
        stay = Stay(door, at, at + max(left, 0), limit, when.approximate, (when,))
    scene.put(replace(member, stay=stay, stays_outside=False))
    crews.note_company(scene, member.unit, at)


def _air_left(scene: Scene, member: Member, at: int, limit: int) -> int:
    """Going straight back in is the same cylinder. An uncertain exit counts as a late one."""
    if not member.visits:
        return limit
    last = member.visits[-1]
    came_out = min(last.exit.latest, at) if last.exit.approximate else last.exited_at
    if at - came_out > ms(scene.policy.same_cylinder_minutes):
        return limit
    entry = last.stay.entries[0]
    if entry.approximate and entry.source == last.exit.source:
        # One station timed both, so the time between them is known even if the day is not.
        came_out = last.stay.entered_at + last.exit.earliest - entry.earliest
    return last.stay.due_at - came_out


def _exit(scene: Scene, profile: Profile, door: str | None, when: When, at: int) -> None:
    _, left = scene.left_inside.get(profile.id, (0, None))
    if left and left.stay and _ends(left.stay, when):
        del scene.left_inside[profile.id]
        return
    member = crews.arrive(scene, profile, profile.unit, at)
    if member.stay is None:
        scene.put(replace(member, stray_exit_door=door))
    elif _ends(member.stay, when):
        _take_out(scene, member, Visit(member.stay, at, door, when))
    else:
        scene.put(replace(member, stay=replace(member.stay, exit_in_doubt=True)))


def _ends(stay: Stay, exit: When) -> bool:
    # An unknown tag may have been someone else's at the time, and an officer who took it out
    # named nobody. Once named, its exits end only the entries that it made.
    return all(
        exit.surely_after(entry) and exit.unknown_tag in (None, entry.unknown_tag)
        for entry in stay.entries
    )


def _take_out(scene: Scene, member: Member, visit: Visit) -> None:
    scene.put(replace(member, stay=None, visits=(*member.visits, visit)))
    crews.note_company(scene, member.unit, visit.exited_at)


def _raise_level(scene: Scene, level: int) -> None:
    if scene.incident and scene.incident.level < level:
        scene.incident = replace(scene.incident, level=level)


def _close(scene: Scene, incident: Incident) -> None:
    """Closing is refused with anyone inside, so anyone found here came by a late tap."""
    for member, _ in scene.inside():
        scene.left_inside[member.profile.id] = (incident.id, member)
    scene.incident = None
    scene.members.clear()
    scene.units.clear()
    scene.passports.clear()
