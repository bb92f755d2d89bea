"""A log line in a few words, for the board's list of what just happened and for a drill."""

from dataclasses import asdict, replace

from hub.accountability import facts, names
from hub.accountability.ledger import Ledger
from hub.accountability.policy import Words


def narrate(line: facts.Line, ledger: Ledger) -> str | None:
    fact, words = line.fact, ledger.policy.words
    if isinstance(fact, facts.Struck):
        wrong = ledger.timeline.find(fact.line)
        was = narrate(replace(ledger.timeline.resolve(wrong), by=""), ledger) if wrong else ""
        return f"{fact.officer} struck line {fact.line} ({was}): {fact.reason}"
    if isinstance(fact, facts.CheckedOut):
        member = ledger.scene.members.get(fact.member or "")
        return f"{member.profile.name if member else fact.member or fact.unit} checked out"
    if isinstance(fact, facts.PeopleFact):
        return _people(fact, line.by, words)
    if isinstance(fact, facts.CommandFact):
        return _command(fact, words)
    if isinstance(fact, facts.RadioFact):
        return _radio(fact, ledger)
    return _record(fact)


def _record(fact: facts.RecordFact | facts.RidingFact) -> str | None:
    match fact:
        case facts.Opened(name):
            return f"{name or 'Incident'} opened"
        case facts.Closed():
            return "Incident closed"
        case facts.PolicyChanged():
            return "The department's policy was changed"
        case facts.Boarded(station, tag, holder):
            return f"{_holder(holder, tag)} on the cab pad of {station}"
        case facts.RidingListSet(unit, crew):
            return f"Riding {unit}: {_names(crew) or 'nobody'}"
        case facts.ShiftChanged():
            return "Shift change"
    return None


def _people(fact: facts.PeopleFact, by: str, words: Words) -> str | None:
    by_hand = by and f", entered by {by}"
    match fact:
        case facts.Tapped():
            return _tap(fact, words)
        case facts.TagNamed(tag):
            return f"Tag {tag} found in the new roster"
        case facts.TagLent(tag, member):
            return f"Tag {tag} is {member.name}'s"
        case facts.TagDeclared(tag, card):
            return f"Tag {tag} says that it is {card.name}'s (self-declared)"
        case facts.Responding(unit):
            return f"{unit} responding"
        case facts.CheckedIn(unit):
            return f"{unit} checked in" + (by and f" by {by}")
        case facts.Moved(member, unit):
            return f"{member.name} joins {unit}"
        case facts.Merged(unit, into):
            return f"{unit} merged into {into}"
        case facts.Entered(member, door):
            return f"{member.name} in by door {door}{by_hand}"
        case facts.KeptInside(member):
            return (
                f"{member.name} stays shown inside, though no longer in the crew whose ring went in"
            )
        case facts.Exited(member, door):
            return f"{member.name} out by door {door}{by_hand}"
        case facts.AccountedFor(member, where, officer, reason):
            return f"{member.name} accounted for {where} by {officer}: {reason}"
        case facts.CylinderChanged(member):
            return f"{member.name} changed cylinder"
        case facts.GaugeRead(member, pressure, _, scale):
            return f"{member.name} has {pressure:g} {scale}"
        case facts.LimitSet(unit, minutes, reason):
            return f"{unit}'s limit is {f'{minutes:g} min' if minutes else 'as usual'}: {reason}"
        case facts.ZoneSet(place, zone, reason):
            limit = f"{zone.minutes:g} min" if zone.minutes else "the cylinder's time"
            return f"{place}'s limit is {limit}, less {zone.margin_ms / 60_000:g} min: {reason}"
        case facts.HeldUnfit(member, reason):
            return f"{member.name} held in {words.rehab} as unfit: {reason}"
        case facts.FoundFit(member):
            return f"{member.name} is fit again"
    return None


def _command(fact: facts.CommandFact, words: Words) -> str:
    match fact:
        case facts.CommandEstablished(name, post, channel, commander):
            parts = name, commander.name if commander else None, post, channel
            return f"Command: {', '.join(filter(None, parts)) or 'established'}"
        case facts.CommandTransferred(to):
            return f"{to.name} takes command"
        case facts.Appointed(post, leader):
            return f"{names.POSTS[post]}: {leader.name if leader else 'nobody'}"
        case facts.Organized(place, supervisor, branch):
            under = f", in {branch}" if branch else ""
            return f"{place} is under {supervisor.name if supervisor else 'no supervisor'}{under}"
        case facts.Arrived(member):
            return f"{member.name} on scene"
        case facts.Assigned(unit, to, task):
            place = names.standing_places(words).get(to, to)
            return f"{unit} assigned to {place}{f': {task}' if task else ''}"
        case facts.StrategySet(strategy):
            return f"Strategy: {strategy}"
        case facts.LevelSet(level):
            return f"Level {'I' * level}"
        case facts.BenchmarkReached(name):
            return names.benchmark_title(name)
        case facts.ObjectivesSet(objectives):
            return f"Objectives: {'; '.join(objectives) or 'none'}"
        case facts.Noted(text):
            return f"Note: {text}"
        case facts.ProgressReported(unit, conditions, actions, needs):
            return f"{unit} reports" + _parts(conditions=conditions, actions=actions, needs=needs)
        case facts.RescueDeclared(reason):
            return f"Rescue declared{f': {reason}' if reason else ''}"
        case facts.RescueEnded():
            return "Rescue ended"


def _radio(fact: facts.RadioFact, ledger: Ledger) -> str:
    words = ledger.policy.words

    def mayday(subject: str) -> str:
        member = ledger.scene.members.get(subject)
        whose = f" ({member.profile.name if member else subject})"
        return words.mayday + (whose if subject != names.INCIDENT else "")

    match fact:
        case facts.Contacted(unit, member, answered):
            return (
                f"{member.name if member else unit} {'answered' if answered else 'did not answer'}"
            )
        case facts.ParStarted():
            return f"{words.par} started"
        case facts.ParReported(unit, count, missing, officer):
            return f"{words.par}: {unit} reports {count}" + _parts(
                missing=_names(missing), by=officer
            )
        case facts.ReportedMissing(member):
            return f"{member.name} reported missing"
        case facts.MaydayCalled(_, _, lunar):
            return words.mayday + _parts(**asdict(lunar))
        case facts.MaydayUpdated(subject, _, lunar, done):
            steps = (names.MAYDAY_CHECKLIST.get(step, step) for step in done)
            return mayday(subject) + _parts(**asdict(lunar), done=". ".join(steps))
        case facts.MaydayResolved(subject, officer, reason):
            return f"{mayday(subject)} resolved by {officer}: {reason}"
        case facts.SuddenEvent(what):
            return f"Sudden event{f': {what}' if what else ''}"
        case facts.EvacuationOrdered():
            return "Evacuation ordered"
        case facts.EvacuationConfirmed(station):
            return f"Station {station} confirmed the evacuation"
        case facts.EvacuationEnded():
            return "Evacuation ended"


def _tap(tap: facts.Tapped, words: Words) -> str:
    who = _holder(tap.holder, tap.tag)
    if tap.pad == "check-in":
        return f"{who} checked in"
    if tap.pad in ("staging", "rehab"):
        return f"{who} at {getattr(words, tap.pad)}"
    if tap.pad == "out" and isinstance(tap.holder, facts.Apparatus):
        return f"{who} on OUT at door {tap.station}: nobody is out until they tap their own tag"
    return f"{who} {tap.pad} by door {tap.station}"


def _holder(holder: facts.Holder | None, tag: str) -> str:
    holder = holder or facts.unknown_member(tag)
    return holder.name if isinstance(holder, facts.Profile) else f"{holder.unit} ring"


def _names(profiles: tuple[facts.Profile, ...]) -> str:
    return ", ".join(profile.name for profile in profiles)


def _parts(**parts: str | None) -> str:
    return "".join(f"; {label}: {text}" for label, text in parts.items() if text)
