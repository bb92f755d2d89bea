"""Level II: who is on scene, and in which crew. Nothing here takes anyone out."""

from collections.abc import Iterable
from dataclasses import replace

from hub.accountability.facts import Apparatus, CheckedIn, CheckedOut, Holder, Profile
from hub.accountability.scene import MANPOWER, Member, Passport, Scene, Unit

_PASSPORT_MS = 10_000


def arrive(scene: Scene, profile: Profile, unit: str | None, at: int) -> Member:
    """Note that a member has been seen. If they are new on scene, they join `unit`."""
    if not scene.on_scene(profile.id):
        _join(scene, profile, unit or MANPOWER, at)
    member = replace(scene.members[profile.id], profile=profile, seen=True)
    scene.put(member)
    return member


def check_in_riders(scene: Scene, apparatus: Apparatus, at: int) -> None:
    """Bring a unit on scene with its riding list. A crew that is here already stays as it is."""
    unit = scene.units.get(apparatus.unit)
    if unit and unit.checked_in and unit.members:
        return
    for profile in apparatus.riding_list:
        here = scene.on_scene(profile.id)
        if here is None or here.unit == MANPOWER:
            _join(scene, profile, apparatus.unit, at)
    unit = scene.units.get(apparatus.unit, Unit(apparatus.unit))
    scene.units[unit.id] = replace(unit, checked_in=True)


def tap_at_command_post(scene: Scene, holder: Holder, station: str, at: int) -> None:
    if isinstance(holder, Apparatus):
        check_in_riders(scene, holder, at)
        scene.passports[station] = Passport(holder.unit, at + _PASSPORT_MS)
        return
    passport = scene.passports.get(station)
    if passport and at < passport.until and passport.unit in scene.units:
        _list_crew(scene, passport.unit, [holder], at)
        scene.passports[station] = Passport(passport.unit, at + _PASSPORT_MS)
    else:
        arrive(scene, holder, MANPOWER, at)


def check_in(scene: Scene, fact: CheckedIn, at: int) -> None:
    if fact.by_name:
        _list_crew(scene, fact.unit, fact.crew, at)
    else:
        check_in_riders(scene, Apparatus(fact.unit, fact.crew), at)
    if fact.outside is not None:
        for member in scene.crew(fact.unit):
            scene.put(replace(member, stays_outside=member.profile.id in fact.outside))


def check_out(scene: Scene, fact: CheckedOut) -> None:
    """A late tap can show that someone was inside at the time. They stay on the board."""
    one = scene.on_scene(fact.member) if fact.member else None
    for member in [one] if one else scene.crew(fact.unit or ""):
        if not member.stay:
            _leave_unit(scene, member)
            scene.put(replace(member, unit=None, seen=False, stays_outside=False))
    if fact.unit and not scene.crew(fact.unit):
        scene.units.pop(fact.unit, None)


def note_company(scene: Scene, unit: str | None, at: int) -> None:
    """Start or stop the `alone` clocks of a crew whose presence has just changed."""
    inside = [(member, member.stay) for member in scene.crew(unit or "") if member.stay]
    alone = len(inside) == 1 or unit == MANPOWER
    for member, stay in inside:
        if alone != (stay.alone_since is not None):
            scene.put(replace(member, stay=replace(stay, alone_since=at if alone else None)))


def _list_crew(scene: Scene, unit: str, crew: Iterable[Profile], at: int) -> None:
    for profile in crew:
        _join(scene, profile, unit, at)
        arrive(scene, profile, unit, at)
    listed = scene.units.get(unit, Unit(unit))
    scene.units[unit] = replace(listed, checked_in=True, crew_listed=True)


def _join(scene: Scene, profile: Profile, unit: str, at: int) -> None:
    member = scene.members.get(profile.id, Member(profile, None))
    if member.unit == unit:
        return
    _leave_unit(scene, member)
    if profile.id in scene.left_inside:  # once on the board, they cannot be shown outside
        member = replace(member, stay=scene.left_inside.pop(profile.id)[1].stay)
    scene.put(replace(member, unit=unit, stays_outside=False))
    joined = scene.units.get(unit, Unit(unit))
    scene.units[unit] = replace(joined, members=(*joined.members, profile.id))
    note_company(scene, member.unit, at)
    note_company(scene, unit, at)


def _leave_unit(scene: Scene, member: Member) -> None:
    if member.unit is None:
        return
    unit = scene.units[member.unit]
    others = tuple(other for other in unit.members if other != member.profile.id)
    if others or unit.checked_in:
        scene.units[unit.id] = replace(unit, members=others)
    else:
        del scene.units[unit.id]
