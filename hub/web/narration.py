"""A log line in a few words, for the board's list of what just happened."""

from hub.accountability import facts


def narrate(line: facts.Line) -> str | None:
    match line.fact:
        case facts.Tapped() as tap:
            return _tap(tap)
        case facts.Entered(member, door):
            return f"{member.name} in by door {door}, entered by {line.by}"
        case facts.Exited(member, door):
            return f"{member.name} out by door {door}, entered by {line.by}"
        case facts.AccountedFor(member, where, officer):
            return f"{member.name} accounted for {where} by {officer}"
        case facts.CheckedIn(unit):
            return f"{unit} checked in by {line.by}"
        case facts.CheckedOut(unit, member):
            return f"{unit or f'Member {member}'} checked out"
        case facts.TagNamed(tag):
            return f"Tag {tag} found in the new roster"
        case facts.PolicyChanged():
            return "The department's times were changed"
    return None


def _tap(tap: facts.Tapped) -> str:
    holder = tap.holder or facts.unknown_member(tap.tag)
    who = holder.name if isinstance(holder, facts.Profile) else f"{holder.unit} ring"
    if tap.pad == "check-in":
        return f"{who} checked in"
    if tap.pad == "out" and isinstance(holder, facts.Apparatus):
        return f"{who} on OUT at door {tap.station}: nobody is out until they tap their own tag"
    return f"{who} {tap.pad} by door {tap.station}"
