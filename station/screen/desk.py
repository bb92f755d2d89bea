"""What the screen shows, and what the officer can do from it."""

import unicodedata
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, model_validator

from station.watch.clocks import Clock
from station.watch.directory import NO_ROSTER
from wire.documents import Person
from wire.messages import MemberId, Text
from wire.refusal import Refusal
from wire.tags import GUEST_PREFIX

if TYPE_CHECKING:
    from station.run import Station

_MOST_FOUND = 60
# Letters that Unicode does not take apart.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe"})

Row = dict[str, object]


class _Action(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _ByHand(_Action):
    do: Literal["in", "out"]
    officer: Text
    member: MemberId | None = None
    guest: Annotated[Text, Field(max_length=80)] | None = None

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if (self.member is None) == (self.guest is None):
            raise ValueError("give either member or guest")
        return self


class _Press(_Action):
    do: Literal["silence", "read_out"]


Action = Annotated[_ByHand | _Press, Field(discriminator="do")]
ACTION: TypeAdapter[Action] = TypeAdapter(Action)


class Desk:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self._directory = station.watch.directory

    def state(self) -> Row:
        station, now = self._station, self._station.uptime.ms()
        status, last = station.lookout.status(), station.door.last
        trouble = {it.subject: it.kind.upper() for it in station.watch.emergencies}
        clocks = sorted(
            station.watch.clocks,
            key=lambda c: (c.member not in trouble, not c.ours, c.due_ms or 0, c.member),
        )
        return {
            **asdict(status),
            "readers": [reader.model_dump() for reader in status.readers],
            "door": station.name,
            "backlog": station.outbox.backlog,
            "has_roster": self._directory.roster is not NO_ROSTER,
            "has_door_pad": station.has_door_pad,
            "has_buzzer": "buzzer" in station.panel.pins,
            "warn_ms": self._directory.roster.warn_ms,
            "last": last and asdict(last) | {"ago_ms": now - last.at_ms},
            "inside": [
                self._inside(it, now) | {"trouble": trouble.get(it.member)} for it in clocks
            ],
        }

    def find(self, text: str) -> Row:
        """Those with a word of their name, or their unit, that starts with each word given."""
        wanted = _words(text)
        found = [
            person
            for person in self._everyone().values()
            if all(
                any(word.startswith(start) for word in _words(f"{person.name} {person.unit or ''}"))
                for start in wanted
            )
        ]
        found.sort(key=lambda person: person.name.casefold())
        people = [_person(person) for person in found[:_MOST_FOUND]]
        return {"people": people, "more": len(found) - len(people)}

    def act(self, action: Action) -> Row:
        station = self._station
        if isinstance(action, _ByHand):
            return {"saved": station.door.by_hand(action.do, self._who(action), action.officer)}
        if action.do == "silence":
            station.lookout.silence()
        elif station.has_door_pad:
            station.door.press_out()
        else:
            raise Refusal("This station has no one-reader door pad.")
        return {}

    def _who(self, action: _ByHand) -> Person:
        if action.guest:
            # A door that is out of contact cannot know that another has let in a namesake.
            member = f"{GUEST_PREFIX}{action.guest} (door {self._station.name})"
            guest = self._directory.person(member, action.guest)
            if action.do == "in" and any(c.member == guest.id for c in self._station.watch.clocks):
                # Taken for one person, the first to come out would show the other outside.
                raise Refusal(
                    f"{guest.name} is inside already. For someone else, add something to tell "
                    "them apart."
                )
            return guest
        if person := self._everyone().get(action.member or ""):
            return person
        raise Refusal(f"This station knows no member {action.member}. Enter them by name.")

    def _everyone(self) -> dict[str, Person]:
        person = self._directory.person
        inside = {
            clock.member: person(clock.member, clock.name) for clock in self._station.watch.clocks
        }
        return {it.id: it for it in self._directory.everyone()} | inside

    def _inside(self, clock: Clock, now: int) -> Row:
        return _person(self._directory.person(clock.member, clock.name)) | {
            "door": clock.door,
            "ours": clock.ours,
            "left_ms": None if clock.due_ms is None else clock.due_ms - now,
        }


def _person(person: Person) -> Row:
    return {name: value for name, value in asdict(person).items() if name != "limit_ms"}


def _words(text: str) -> list[str]:
    """Without case or accents, since the page offers only A to Z."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN))
    plain = (mark if mark.isalnum() else " " for mark in letters if not unicodedata.combining(mark))
    return "".join(plain).split()
