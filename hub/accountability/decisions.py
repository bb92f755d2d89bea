"""Checks an order against the scene, and turns it into facts or refuses it."""

from collections.abc import Iterable

from hub.accountability import facts, orders
from hub.accountability.alerts import AlertBook
from hub.accountability.facts import Fact, Profile, unknown_member
from hub.accountability.roster import Roster
from hub.accountability.scene import Member, Scene
from wire.refusal import Refusal
from wire.tags import parse_tag


def decide(order: orders.Order, scene: Scene, alerts: AlertBook, roster: Roster) -> list[Fact]:
    """Opening itself is the ledger's job, since taps open incidents too."""
    match order:
        case orders.OpenIncident(name=name):
            return _open(scene, name)
        case orders.CloseIncident(name=name, reason=reason):
            if scene.incident is None:
                raise Refusal("No incident is open, so there is none to close.")
            _require_outside(scene.members.values(), "The incident cannot close")
            return [*([facts.IncidentNamed(name)] if name else []), facts.Closed(reason)]
        case orders.CheckIn():
            return [_check_in(order, scene, roster)]
        case orders.CheckOut():
            return [_check_out(order, scene)]
        case orders.Enter(member=member, door=door):
            return [facts.Entered(_find(member, scene, roster), door)]
        case orders.Exit(member=member, door=door):
            return [facts.Exited(_find(member, scene, roster), door)]
        case orders.AccountFor():
            return [_account_for(order, scene, roster)]
        case orders.Acknowledge(kind=kind, subject=subject):
            if (kind, subject) not in alerts:
                raise Refusal(f"There is no {kind} alert for {subject}. It may have cleared.")
            return [facts.Acknowledged(kind, subject)]


def _open(scene: Scene, name: str | None) -> list[Fact]:
    incident = scene.incident
    if incident is None:
        return []
    if name and incident.name is None:  # a tap opened it first
        return [facts.IncidentNamed(name)]
    raise Refusal(f"{incident.name or 'An incident'} is already open. Close it first.")


def _check_in(order: orders.CheckIn, scene: Scene, roster: Roster) -> Fact:
    if order.members is not None:
        crew = tuple(_find(member, scene, roster) for member in order.members)
    elif order.unit in roster.units:
        crew = roster.units[order.unit].riding_list
    elif order.unit in scene.units:
        crew = ()
    else:
        raise Refusal(f"The roster has no unit {order.unit}. Check the name, or list its members.")
    known = {profile.id for profile in crew} | {m.profile.id for m in scene.crew(order.unit)}
    if strangers := [member for member in order.outside or () if member not in known]:
        raise Refusal(f"{', '.join(strangers)} is not in {order.unit}. List them in 'members' too.")
    return facts.CheckedIn(order.unit, crew, order.members is not None, order.outside)


def _check_out(order: orders.CheckOut, scene: Scene) -> Fact:
    member = scene.on_scene(order.member or "")
    if member is None and order.unit not in scene.units:
        raise Refusal(f"{order.member or order.unit} is not on scene. Check the id.")
    leaving = [member] if member else scene.crew(order.unit or "")
    _require_outside(leaving, f"{order.member or order.unit} cannot check out")
    return facts.CheckedOut(order.unit, order.member)


def _account_for(order: orders.AccountFor, scene: Scene, roster: Roster) -> Fact:
    profile = _find(order.member, scene, roster)
    here = scene.on_scene(profile.id)
    if order.where == "inside" and not (here and here.stay):
        raise Refusal(f"{profile.name} is not shown inside. Enter them, with the door they used.")
    return facts.AccountedFor(profile, order.where, order.by, order.reason)


def _require_outside(members: Iterable[Member], refusal: str) -> None:
    if inside := [member.profile.name for member in members if member.stay]:
        raise Refusal(
            f"{refusal} with someone inside: {', '.join(inside)}. "
            "Each must tap OUT, or be accounted for by name."
        )


def _find(member: str, scene: Scene, roster: Roster) -> Profile:
    if member in roster.members:
        return roster.members[member]
    if member in scene.members:
        return scene.members[member].profile
    if member in scene.left_inside:
        return scene.left_inside[member][1].profile
    if member.startswith(facts.UNKNOWN_PREFIX):
        try:
            tag = parse_tag(member.removeprefix(facts.UNKNOWN_PREFIX))
        except ValueError as error:
            raise Refusal(f"{error}.") from None
        holder = roster.tags.get(tag)
        return holder if isinstance(holder, Profile) else unknown_member(tag)
    raise Refusal(f"The roster has no member {member}. Check the id, or give a tag as tag:HEX.")
