"""Plays a drill. Time jumps to the next step, or to the next moment that the rules ask for."""

from dataclasses import dataclass, field, replace
from itertools import groupby

from allout.replay.drill import Drill, Step, Tap
from hub.accountability import facts
from hub.accountability.equipment import Equipment
from hub.accountability.facts import HUB, Line, When
from hub.accountability.ledger import Ledger
from hub.accountability.orders import Acknowledge
from hub.accountability.policy import ms
from hub.web.narration import narrate
from hub.web.views import Board, BoardView, Row, command
from hub.web.views.alerts import alert_row
from wire.refusal import Refusal

START = 946_728_000_000
"""Every drill begins at noon UTC on 1 January 2000, so that it always prints the same."""

_BY = "the drill"


@dataclass(frozen=True)
class Event:
    ms: int
    text: str = ""
    alert: Row | None = None
    """As the board showed it when it was raised."""
    cleared: bool = False


@dataclass
class Replay:
    alerts: list[Row] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    board: Board = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)


def play(drill: Drill) -> Replay:
    return _Player(drill).play()


class _Player:
    def __init__(self, drill: Drill) -> None:
        self._drill = drill
        self._ledger = Ledger(drill.policy)
        self._ledger.roster = drill.roster
        self._replay = Replay()
        self._holding: dict[tuple[str, str], tuple[Row, Row]] = {}
        self._now = START
        self._wake_at: int | None = None
        self._notice: Row | None = None

    def play(self) -> Replay:
        drill = self._drill
        heard = (step for step in drill.steps if step.arrives <= drill.until)
        in_order = sorted(heard, key=lambda step: (step.arrives, step.at))
        # Steps of one moment are judged together, and before a timer of that moment: a crew that
        # comes out on the second is not overdue, and nobody is alone between two taps.
        for arrives, steps in groupby(in_order, key=lambda step: step.arrives):
            self._wait_until(START + arrives)
            for step in steps:
                self._take(step)
            self._review()
        self._wait_until(START + drill.until)
        self._review()
        self._replay.board = BoardView().board(self._ledger, Equipment(), [], self._now)
        return self._replay

    def _wait_until(self, moment: int) -> None:
        while self._wake_at is not None and self._wake_at < moment:
            self._now = self._wake_at
            self._review()
        self._now = moment

    def _take(self, step: Step) -> None:
        ledger, what, at = self._ledger, step.what, START + step.at
        # Steps of one moment keep the file's order, ahead of any line that the hub itself adds.
        when = When(at, at, HUB, step.number - len(self._drill.steps))
        if isinstance(what, Tap):
            ledger.tap(what.door, what.pad, what.read, when, f"step:{step.number}", self._now)
            self._collect()
            return
        if isinstance(what, Acknowledge):
            self._review()
        try:
            new = ledger.order(what, _BY, self._now, when)
        except Refusal as refusal:
            raise Refusal(f"{step.label}: {refusal}") from None
        self._collect()
        if new and (caution := what.caution(ledger.desk(self._now, when))):
            self._tell(f"  ({caution})")

    def _review(self) -> None:
        self._wake_at = self._ledger.review(Equipment(), self._now)
        self._collect()
        scene = self._ledger.scene
        if scene.incident:
            every = ms(scene.policy.notice_minutes)
            next_notice = self._now + every - (self._now - scene.incident.opened_at) % every
            self._wake_at = min(self._wake_at or next_notice, next_notice)
        if (notice := command.notice(scene, self._now)) and notice != self._notice:
            self._tell(notice["text"])
        self._notice = notice

    def _collect(self) -> None:
        ledger = self._ledger
        for line in ledger.take_new_lines():
            self._replay.lines.append(line)
            match fact := line.fact:
                case facts.AlertRaised():
                    self._raised(fact)
                case facts.AlertCleared(kind, subject):
                    record, shown = self._holding.pop((kind, subject))
                    record["cleared_s"] = self._seconds()
                    self._replay.events.append(Event(self._now - START, "", shown, cleared=True))
                case facts.Acknowledged(kind, subject):
                    self._tell(f"{kind} acknowledged for {subject}")
                case _ if text := self._narrate(line):
                    late = line.when.earliest < self._now
                    self._tell(
                        text + f" (it happened at {clock(line.when.earliest - START)})" * late
                    )
            if isinstance(fact, facts.CommandTransferred):
                for part in fact.briefing:
                    self._tell(f"  {part}")

    def _narrate(self, line: Line) -> str | None:
        unsigned = replace(self._ledger.timeline.resolve(line), by="")
        return narrate(unsigned, self._ledger)

    def _raised(self, fact: facts.AlertRaised) -> None:
        key, ledger = (fact.alert, fact.subject), self._ledger
        record = {
            "kind": fact.alert,
            "subject": fact.subject,
            "priority": fact.priority,
            "raised_s": self._seconds(),
            "cleared_s": None,
        }
        shown = alert_row(ledger.alerts.holding[key], ledger, self._now)
        self._holding[key] = record, shown
        self._replay.alerts.append(record)
        self._replay.events.append(Event(self._now - START, alert=shown))

    def _tell(self, text: str) -> None:
        self._replay.events.append(Event(self._now - START, text))

    def _seconds(self) -> float:
        whole, fraction = divmod(self._now - START, 1000)
        return (self._now - START) / 1000 if fraction else whole


def clock(ms: int) -> str:
    minutes, seconds = divmod(ms // 1000, 60)
    return f"{minutes:02}:{seconds:02}"
