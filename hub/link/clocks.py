"""Places each tap on the hub's timeline, as a span that surely holds its true time.

For each boot of each station we bound the offset, hub time minus station uptime. A message was
sent before it arrived, which bounds it above. The pulse that it echoes was sent before the
station heard it, which bounds it below. Delay only widens the span, and never moves it.
"""

import math
from dataclasses import dataclass, replace

from hub.accountability.facts import APPROXIMATE_MS, When
from hub.clock import HubClock
from wire.messages import Stamp, Tap

_DRIFT = 100e-6  # two crystals, each within 50 parts in a million
_LONGEST_TRANSIT_MS = 15_000  # two hops, each dropped after 1.5 keep-alives of silence
_BOOTS_KEPT = 8
_DAY_MS = 86_400_000


@dataclass(frozen=True)
class Boot:
    """What is known of one boot of a station, as of its last message."""

    timeline: str
    journal: str
    last_seq: int
    uptime_ms: int
    high: int
    low: int | None

    def bounds(self, uptime_ms: int) -> tuple[int, int]:
        """The offset at another moment of this boot, allowing for drift."""
        drift = math.ceil(abs(uptime_ms - self.uptime_ms) * _DRIFT)
        low = self.high - _LONGEST_TRANSIT_MS if self.low is None else self.low
        return low - drift, self.high + drift

    @property
    def exact(self) -> bool:
        return self.low is not None and self.high - self.low <= APPROXIMATE_MS // 2


class StationClocks:
    def __init__(self, clock: HubClock, boots: dict[str, dict[str, Boot]]) -> None:
        self.boots = boots
        """By station and boot id."""
        self.changed = False
        """Something was learned that should not wait for the next regular save."""
        self._clock = clock
        self._before_gap: dict[tuple[str, str], Boot] = {}
        self._last_placed: dict[str, When] = {}

    def is_exact(self, station: str, boot: str) -> bool:
        known = self.boots.get(station, {}).get(boot)
        return known is not None and known.exact and known.timeline == self._clock.anchor.timeline

    def learn(self, station: str, stamp: Stamp, received_uptime_ms: int) -> None:
        boots = self.boots.setdefault(station, {})
        old = boots.pop(stamp.boot, None)
        if old and old.timeline != self._clock.anchor.timeline:
            gap = self._clock.anchor.gap
            if gap and old.timeline == gap.timeline and old.low is not None:
                self._before_gap[station, stamp.boot] = old
            old = None
        new = _narrowed(old, self._measure(stamp, received_uptime_ms))
        boots[stamp.boot] = new
        if len(boots) > _BOOTS_KEPT:
            del boots[next(iter(boots))]
        self.changed |= old is None or new.exact != old.exact
        self._check_gap((station, stamp.boot), new)

    def place(self, station: str, tap: Tap, now: int) -> When:
        """Call `learn` first, with the stamp of the message that carries the tap."""
        boots = self.boots.get(station, {})
        boot = boots.get(tap.boot)
        if boot:
            earliest, latest = (tap.uptime_ms + offset for offset in boot.bounds(tap.uptime_ms))
        else:
            earliest, latest = _between_boots(tap, list(boots.values()), now)
        if boot is None or boot.timeline == self._clock.anchor.timeline:
            earliest, latest = self._across_gap(tap, earliest, latest)

        source = f"{station}/{tap.journal}"
        previous = self._last_placed.get(source)
        if previous and previous.seq < tap.seq:
            earliest = max(earliest, previous.earliest)
        latest = min(latest, now)
        when = self._last_placed[source] = When(min(earliest, latest), latest, source, tap.seq)
        return when

    def _measure(self, stamp: Stamp, received_uptime_ms: int) -> Boot:
        # Each bound gives up a millisecond for rounding.
        timeline, echo = self._clock.anchor.timeline, stamp.echo
        high = self._clock.at(received_uptime_ms) - stamp.sent_ms + 1
        low = echo.hub_ms - echo.heard_ms - 1 if echo and echo.timeline == timeline else None
        if echo and low is not None:
            low -= math.ceil(abs(stamp.sent_ms - echo.heard_ms) * _DRIFT)
            low = low if low <= high else None
        return Boot(timeline, stamp.journal, stamp.last_seq, stamp.sent_ms, high, low)

    def _check_gap(self, key: tuple[str, str], new: Boot) -> None:
        """A station that ran right through the hub's reboot has timed it."""
        before = self._before_gap.get(key)
        if before is None or self._clock.anchor.gap is None:
            return
        low, high = before.bounds(new.uptime_ms)
        if low - new.high > APPROXIMATE_MS // 2:
            self._clock.catch_up(low - new.high)
            self.changed = True
            station, boot = key
            timeline = self._clock.anchor.timeline
            self.boots[station][boot] = replace(new, timeline=timeline, high=low, low=None)
        elif new.exact and new.high - high < APPROXIMATE_MS:
            self._clock.close_gap()
            self.changed = True

    def _across_gap(self, tap: Tap, earliest: int, latest: int) -> tuple[int, int]:
        """Counted back over a gap of unknown length, a tap may fall among the wrong facts."""
        gap = self._clock.anchor.gap
        if gap is None or earliest >= gap.resumed_at or gap.resumed_at - latest > _DAY_MS:
            return earliest, latest
        if latest <= gap.stopped_at:
            latest = gap.resumed_at
        if tap.pad == "out" and gap.mid_incident:
            earliest -= gap.resumed_at - gap.stopped_at
        return earliest, latest


def _narrowed(old: Boot | None, new: Boot) -> Boot:
    if old is None:
        return new
    old_low, old_high = old.bounds(new.uptime_ms)
    lows = [low for low in (new.low, None if old.low is None else old_low) if low is not None]
    low, high = max(lows, default=None), min(old_high, new.high)
    if low is not None and low > high:  # a clock ran faster than any crystal; start again
        return new
    return replace(new, low=low, high=high)


def _between_boots(tap: Tap, boots: list[Boot], now: int) -> tuple[int, int]:
    """The tap's own boot was never heard. It came after some that were, and before others."""
    same = [boot for boot in boots if boot.journal == tap.journal]
    last_heard = [
        boot.uptime_ms + boot.bounds(boot.uptime_ms)[0] for boot in same if boot.last_seq < tap.seq
    ]
    began = [boot.bounds(0)[1] for boot in same if boot.last_seq >= tap.seq]
    return max(last_heard) + tap.uptime_ms if last_heard else 0, min(began, default=now)
