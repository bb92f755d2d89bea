"""Each station's health, from its heartbeats."""

from collections.abc import Container, Iterable
from dataclasses import replace

from hub.accountability.equipment import SILENT_MS, ReaderState, StationState
from wire.messages import Heartbeat, Stamp


class StationHealth:
    """Only a station that has been heard is watched: one left on the truck is no alarm."""

    def __init__(self) -> None:
        self.states: dict[str, StationState] = {}
        self._newest: dict[str, Stamp] = {}

    def resume(self, saved: Iterable[StationState], offline: Container[str], now: int) -> None:
        """After a restart, go on watching. Those that were in contact get time to reconnect."""
        for state in saved:
            offline_at = now if state.id in offline else now + SILENT_MS
            self.states[state.id] = replace(state, offline_at=offline_at, waiting_since=None)

    def heartbeat(self, station: str, beat: Heartbeat, now: int) -> None:
        newest = self._newest.get(station)
        if newest and newest.boot == beat.stamp.boot and newest.sent_ms > beat.stamp.sent_ms:
            return  # overtaken on the way
        self._newest[station] = beat.stamp
        old = self.states.get(station)
        waiting_since = old.waiting_since if old and old.online(now) else None
        self.states[station] = StationState(
            id=station,
            heard_at=now,
            offline_at=now + SILENT_MS,
            readers=tuple(ReaderState(r.pad, r.ok, r.problem) for r in beat.readers),
            backlog=beat.backlog,
            journal_ok=beat.journal_ok,
            waiting_since=(waiting_since or now) if beat.backlog else None,
        )

    def taps_arrived(self, station: str) -> None:
        if state := self.states.get(station):
            self.states[station] = replace(state, waiting_since=None)

    def forget_offline(self, now: int) -> None:
        """When an incident closes, a silent station has been packed away."""
        self.states = {name: state for name, state in self.states.items() if now < state.offline_at}
