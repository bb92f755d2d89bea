"""Bounds on one boot's offset: hub time minus station uptime.

A message was sent before it arrived, which bounds the offset above. The pulse that it echoes was
sent before the station heard it, which bounds it below. Delay only widens the span, and never
moves it.
"""

from dataclasses import dataclass, replace

from hub.accountability.facts import APPROXIMATE_MS
from hub.clock import Anchor
from wire.messages import Stamp
from wire.uptime import drift

_LONGEST_TRANSIT_MS = 15_000  # two hops, each dropped after 1.5 keep-alives of silence


@dataclass(frozen=True)
class Boot:
    """What is known of one boot of a station, as of its last message."""

    epoch: int
    journal: str
    last_seq: int
    uptime_ms: int
    high: int
    low: int | None

    @classmethod
    def measure(cls, stamp: Stamp, received_at: int, anchor: Anchor) -> "Boot":
        # Each bound gives up a millisecond for rounding.
        high, low, echo = received_at - stamp.sent_ms + 1, None, stamp.echo
        if echo and echo.timeline == anchor.timeline:
            claimed = echo.hub_ms - echo.heard_ms - 1 - drift(stamp.sent_ms - echo.heard_ms)
            low = claimed if claimed <= high else None
        return cls(anchor.epoch, stamp.journal, stamp.last_seq, stamp.sent_ms, high, low)

    @property
    def exact(self) -> bool:
        return self.low is not None and self.high - self.low <= APPROXIMATE_MS // 2

    def bounds(self, uptime_ms: int) -> tuple[int, int]:
        """The offset at another moment of this boot, allowing for drift."""
        slack = drift(uptime_ms - self.uptime_ms)
        low = self.high - _LONGEST_TRANSIT_MS if self.low is None else self.low
        return low - slack, self.high + slack

    def span(self, uptime_ms: int) -> tuple[int, int]:
        """The earliest and latest hub time of a moment of this boot."""
        low, high = self.bounds(uptime_ms)
        return uptime_ms + low, uptime_ms + high

    def narrowed_by(self, old: "Boot") -> "Boot":
        old_low, old_high = old.bounds(self.uptime_ms)
        lows = [low for low in (self.low, None if old.low is None else old_low) if low is not None]
        low, high = max(lows, default=None), min(old_high, self.high)
        if low is not None and low > high:  # a clock ran faster than any crystal; start again
            return self
        return replace(self, low=low, high=high)

    def moved(self, ms: int, epoch: int) -> "Boot":
        low = None if self.low is None else self.low + ms
        return replace(self, epoch=epoch, low=low, high=self.high + ms)
