"""Alerts about one member."""

from hub.accountability.equipment import Equipment
from hub.accountability.fold import rehab
from hub.accountability.fold.missing import outlook
from hub.accountability.policy import ms
from hub.accountability.rules.holds import Found, Holds
from hub.accountability.scene import Member, Scene

_WHY_MISSING = {
    "overdue": "Overdue and not heard from",
    "evacuation": "Not out after the evacuation order",
    "calls": "Not answering the radio",
    "par": "Named missing in the roll",
    "report": "Reported missing",
}


def missing(scene: Scene, _: Equipment) -> Found:
    for member in scene.members.values():
        if found := outlook(scene, member):
            since = 0 if member.missing else found.since
            detail = f"{_WHY_MISSING[found.cause]}. Last known: {last_known(scene, member)}."
            yield Holds(member.profile.id, since, detail=detail)


def last_known(scene: Scene, member: Member) -> str:
    if stay := member.stay:
        door, place = f"in by door {stay.door}", stay.assignment and stay.assignment.to
    else:
        last = member.visits[-1].exit_door if member.visits else None
        door, place = f"out by door {last}" if last else "not tapped in", scene.place(member)
    return f"{door}, {place or 'no assignment'}, crew {member.unit}"


def late_entry(scene: Scene, _: Equipment) -> Found:
    for incident, member in scene.left_inside.values():
        detail = (
            f"{member.profile.name} went in by door {member.stay.door if member.stay else '?'} "
            f"in incident {incident}, which closed before the tap arrived. No exit is recorded."
        )
        yield Holds(member.profile.id, detail=detail)


def overdue(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        yield Holds(member.profile.id, stay.due_at)


def time_warning(scene: Scene, _: Equipment) -> Found:
    notice = ms(scene.policy.warn_minutes)
    for member, stay in scene.inside():
        yield Holds(member.profile.id, max(stay.due_at - notice, stay.entered_at), stay.due_at)


def turn_back(scene: Scene, _: Equipment) -> Found:
    for member, _stay in scene.inside():
        if (gauge := member.gauge) and gauge.percent <= gauge.turn_back_percent:
            yield Holds(member.profile.id, detail=f"Gauge at {gauge.pressure:g} {gauge.scale}.")


def alone(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if stay.alone_since is not None:
            yield Holds(member.profile.id, stay.alone_since + ms(scene.policy.alone_minutes))


def not_qualified(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if member.profile.interior is False:
            yield Holds(member.profile.id, stay.entered_at)


def unfit(scene: Scene, _: Equipment) -> Found:
    for member, _stay in scene.inside():
        if member.unfit:
            yield Holds(member.profile.id, detail=f"Inside, and held as unfit: {member.unfit}")


def unknown_tag(scene: Scene, _: Equipment) -> Found:
    for member, stay in scene.inside():
        if member.profile.unknown and not member.profile.declared:
            yield Holds(member.profile.id, stay.entered_at)


def rehab_due(scene: Scene, _: Equipment) -> Found:
    for member in scene.members.values():
        if member.effort.rehab_due and member.stay:
            detail = "Back inside without a rest."
            yield Holds(member.profile.id, detail=detail, episode="inside", priority="warning")
        elif member.effort.rehab_due and member.unit:
            yield Holds(member.profile.id, until=rehab.rested_at(scene, member))


def exit_without_entry(scene: Scene, _: Equipment) -> Found:
    for member in scene.members.values():
        if member.stray_exit_door:
            detail = f"Out by door {member.stray_exit_door} with no entry recorded."
            yield Holds(member.profile.id, detail=detail)
