"""A station's pad, lent to an officer for enrolling tags. What it reads meanwhile is no tap.

A pad left lent would swallow an entry, so the loan ends by itself: when the officer's page stops
asking, when no tag comes, and, for a pad at a door, as soon as an incident is open.
"""

import uuid
from dataclasses import dataclass, field

from hub.accountability.ledger import Ledger
from hub.link.health import StationHealth
from wire.messages import EnrolRead, Loan
from wire.refusal import Refusal
from wire.tags import lengthen

_AT_A_DOOR = ("in", "out", "door")
_UNWATCHED_MS = 10_000
_IDLE_MS = 120_000


@dataclass
class Lending:
    station: str
    loan: Loan
    watched_at: int
    read_at: int
    ready: bool = False
    """The station has said that it is keeping to the loan. Until then, a tag is still a tap."""
    reads: dict[tuple[str, int], str] = field(default_factory=dict)
    """The tags, in the order they came, by their place in the station's journal."""
    ended: str = ""
    """Why it is over."""


class LentPad:
    """One at a time. Use it on the writer's thread."""

    def __init__(self, ledger: Ledger, health: StationHealth) -> None:
        self._ledger = ledger
        self._health = health
        self._lending: Lending | None = None

    def borrow(self, station: str, pad: str, now: int) -> Lending:
        state = self._health.states.get(station)
        if state is None or not state.online(now):
            raise Refusal(f"Station {station} is not in contact. Start it, or choose another.")
        if not any(reader.pad == pad and reader.ok for reader in state.readers):
            raise Refusal(f"Station {station} has no working {pad} pad. Choose another.")
        if pad in _AT_A_DOOR and self._ledger.scene.incident:
            raise Refusal(
                "A door's pad cannot enrol tags while an incident is open. "
                "Use a check-in pad, or close the incident."
            )
        self._lending = Lending(station, Loan(id=uuid.uuid4().hex, pad=pad), now, now)
        return self._lending

    def watch(self, loan: str, now: int) -> Lending:
        """The officer is still there."""
        self.current(now)
        if self._lending is None or self._lending.loan.id != loan:
            raise Refusal("That pad is no longer lent to this page. Start again.")
        self._lending.watched_at = now
        return self._lending

    def give_back(self, loan: str) -> None:
        if self._lending and self._lending.loan.id == loan:
            self._end(self._lending, "It was given back.")

    def current(self, now: int) -> Lending | None:
        if (lending := self._lending) is None or lending.ended:
            return None
        state = self._health.states.get(lending.station)
        if lending.loan.pad in _AT_A_DOOR and self._ledger.scene.incident:
            self._end(lending, "An incident has opened, so the pad is a door again.")
        elif state is None or not state.online(now):
            self._end(lending, f"Station {lending.station} is no longer in contact.")
        elif now - lending.watched_at >= _UNWATCHED_MS:
            self._end(lending, "The page was closed or hidden.")
        elif now - lending.read_at >= _IDLE_MS:
            self._end(lending, f"No tag came for {_IDLE_MS // 60_000} minutes.")
        return None if lending.ended else lending

    def heard(self, station: str, loan: str | None, now: int) -> None:
        if (lending := self.current(now)) and lending.station == station:
            lending.ready = loan == lending.loan.id

    def read(self, entry: EnrolRead, now: int) -> str:
        """Return a note for the station."""
        lending = self.current(now)
        if lending is None or lending.loan.id != entry.loan:
            return "NOT ENROLLED, and no tap: enrolling had ended"
        tag = lengthen(entry.tag, entry.low_bytes, self._ledger.roster.every_tag())
        lending.reads.setdefault(entry.key, tag)
        lending.read_at = now
        return "read for enrolling"

    def _end(self, lending: Lending, why: str) -> None:
        lending.ready, lending.ended = False, lending.ended or why
