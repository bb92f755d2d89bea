"""Everything that the hub tells stations, other than confirmations.

Every pulse says all that is in force, so a station that connects late lacks nothing. Sending one
at a change only saves waiting for the next heartbeat.
"""

from collections.abc import Callable, Iterable

from hub.accountability.equipment import SILENT_MS
from hub.link.documents import emergencies, scene_document
from hub.link.lent_pad import LentPad
from hub.state import HubState
from wire import topics
from wire.documents import Outgoing
from wire.messages import Heartbeat, Mark, Pulse

_REWRITE_MS = 250

Publish = Callable[[str, bytes], None]


class Bulletin:
    def __init__(self, state: HubState, lent: LentPad, publish: Publish) -> None:
        self.roster: Outgoing | None = None
        self._ledger = state.ledger
        self._clock = state.clock
        self._log = state.log_id
        self._lent = lent
        self._publish = publish
        self._news: object = (None, None, ())
        self._scene: Outgoing | None = None
        self._mark: Mark | None = None
        self._sources: object = None
        self._timeline = ""
        self._written_at = 0
        self._wanted_until = 0

    @property
    def mark(self) -> Mark:
        return Mark(log=self._log, line=self._ledger.last_number)

    def answer(self, station: str, beat: Heartbeat, hurry: bool) -> None:
        self._lent.heard(station, beat.loan, self._clock.now())
        if beat.scene:
            self._wanted_until = self._clock.now() + SILENT_MS
        self.pulse(station, hurry)
        for document, held in ((self.roster, beat.roster), (self._scene, beat.scene)):
            for piece in document.lacking(held) if document and held else ():
                self._publish(topics.down(station, "piece"), piece.encode())

    def pulse(self, station: str, hurry: bool) -> None:
        now, timeline = self._clock.now(), self._clock.anchor.timeline
        lending = self._lent.current(now)
        scene = self._scene if timeline == self._timeline else None
        pulse = Pulse(
            timeline=timeline,
            hub_ms=now,
            hurry=hurry,
            evacuation=self._evacuation(),
            loan=lending.loan if lending and lending.station == station else None,
            scene=scene.version if scene else None,
            mark=self._mark if scene else None,
        )
        self._publish(topics.down(station, "pulse"), pulse.encode())

    def spread(self, stations: Iterable[str]) -> None:
        """Call at the end of each turn, when the scene and the alerts agree."""
        now = self._clock.now()
        lending = self._lent.current(now)
        news = self._evacuation(), lending and lending.loan, emergencies(self._ledger)
        is_news, self._news = news != self._news, news
        if now >= self._wanted_until or self.roster is None:
            self._scene = self._sources = None
        elif is_news or self._scene is None or now - self._written_at >= _REWRITE_MS:
            self._write_scene(now)
        if is_news:
            for station in stations:
                self.pulse(station, hurry=self._scene is not None)

    def _write_scene(self, now: int) -> None:
        sources = self.mark, self.roster
        if sources != self._sources:
            self._scene, self._mark = scene_document(self._ledger, now), self.mark
            self._sources, self._timeline = sources, self._clock.anchor.timeline
            self._written_at = now

    def _evacuation(self) -> str | None:
        evacuation = self._ledger.scene.evacuation
        return evacuation.id if evacuation else None
