"""The core in virtual time. Times given here are seconds from the start."""

from itertools import count

from pydantic import TypeAdapter

from hub.accountability.equipment import Equipment
from hub.accountability.facts import AlertCleared, AlertRaised, Apparatus, Profile, When
from hub.accountability.ledger import Ledger
from hub.accountability.orders import Order
from hub.accountability.policy import Policy
from hub.accountability.roster import Roster
from hub.web.views import BoardView
from tests.support import people

START = 1_800_000_000_000
ORDER = TypeAdapter(Order)


def roster(**more_tags):
    members = {
        "1": Profile("1", "Ana Marsh", "E1", interior=True, cylinder=30),
        "2": Profile("2", "Ben Oduya", "E1", interior=True, cylinder=30),
        "3": Profile("3", "Cyr Bélanger", "E1", interior=True, cylinder=45),
        "004": Profile("004", "Dot Kerrin", "E1", interior=False),
        "5": Profile("5", "Eli Tavares", "T2", interior=True, cylinder=60),
        "6": Profile("6", "Fay Norling", "T2", cylinder=30),
    }
    units = {
        unit: Apparatus(unit, tuple(m for m in members.values() if m.unit == unit))
        for unit in ("E1", "T2", "R3")
    }
    owners = {
        people.ANA: "1",
        people.ANA_RING: "1",
        people.BEN: "2",
        people.CYR: "3",
        people.DOT: "004",
        people.ELI: "5",
        people.FAY: "6",
        people.E1: "E1",
        people.T2: "T2",
        **more_tags,
    }
    return Roster(members, units, {tag: (members | units)[who] for tag, who in owners.items()})


def at(seconds):
    return START + round(seconds * 1000)


def seconds(ms):
    return (ms - START) / 1000


class Fire:
    def __init__(self, **policy):
        self.ledger = Ledger(Policy(**policy))
        self.ledger.roster = roster()
        self.equipment = Equipment()
        self.now = START
        self.caution = ""
        self._lines = []
        self._seq = count(1)

    def until(self, second):
        """Let time pass, waking only when the core asks to be woken."""
        while (due := self.ledger.review(self.equipment, self.now)) and due <= at(second):
            self.now = due
        self.now = max(self.now, at(second))
        return self

    def tap(self, second, pad, *tags, door="A", arrives=None, latest=None, seq=None):
        self.until(arrives or second)
        for tag in tags:
            number = seq or next(self._seq)
            when = When(at(second), at(latest or second), door, number)
            self.ledger.tap(door, pad, tag, when, f"{door}:{number}", self.now)
        return self.until(0)

    def order(self, second, do, /, **fields):
        self.until(second)
        order = ORDER.validate_python({"do": do, **fields})
        self.ledger.order(order, "Chief", self.now)
        self.caution = order.caution(self.ledger.desk(self.now))
        return self.until(0)

    @property
    def lines(self):
        self._lines += self.ledger.take_new_lines()
        return self._lines

    @property
    def scene(self):
        return self.ledger.scene

    @property
    def inside(self):
        return {member.profile.id for member, _ in self.scene.inside()}

    @property
    def crews(self):
        return {unit.id: set(unit.members) for unit in self.scene.units.values()}

    @property
    def holding(self):
        return set(self.ledger.alerts.holding)

    def due(self, member):
        return seconds(self.scene.members[member].stay.due_at)

    def history(self, *kinds):
        """Each alert of those kinds, or else each that sounds: (kind, subject, raised, cleared)."""
        found, last = [], {}
        for line in self.lines:
            fact, second = line.fact, seconds(line.recorded_at)
            if isinstance(fact, AlertRaised):
                last[fact.alert, fact.subject] = alert = [fact.alert, fact.subject, second, None]
                if fact.alert in kinds if kinds else fact.priority != "advisory":
                    found.append(alert)
            elif isinstance(fact, AlertCleared):
                last[fact.alert, fact.subject][3] = second
        return [tuple(alert) for alert in found]

    def board(self):
        return BoardView().board(self.ledger, self.equipment, [], self.now)

    def member(self, member):
        return next(row for row in self.board()["members"] if row["id"] == member)


class FakeUptime:
    def __init__(self, boot="hub-boot", ms=50_000):
        self.boot = boot
        self.now = ms

    def ms(self):
        return self.now
