"""What the hub last said, and whether it is still in reach."""

from collections import deque
from dataclasses import dataclass

from wire.messages import Echo, Loan, Pulse
from wire.uptime import Uptime, drift

OUT_OF_REACH_MS = 3000


@dataclass(frozen=True)
class Heard:
    pulse: Pulse
    at_ms: int
    offset: int
    """The hub's time less our uptime, by the pulse that took least time to come."""


class Contact:
    def __init__(self, uptime: Uptime) -> None:
        self.last: Heard | None = None
        self._uptime = uptime
        self._started_ms = uptime.ms()
        self._former_timelines: deque[str] = deque(maxlen=8)

    @property
    def silent_ms(self) -> int:
        return self._uptime.ms() - (self.last.at_ms if self.last else self._started_ms)

    @property
    def in_reach(self) -> bool | None:
        """None while the station has only just started."""
        lately = self.silent_ms < OUT_OF_REACH_MS
        return None if lately and self.last is None else lately

    @property
    def echo(self) -> Echo | None:
        last = self.last
        if last is None:
            return None
        return Echo(timeline=last.pulse.timeline, hub_ms=last.pulse.hub_ms, heard_ms=last.at_ms)

    @property
    def evacuation(self) -> str | None:
        """Only the hub's word ends it: losing the hub does not."""
        return self.last.pulse.evacuation if self.last else None

    @property
    def loan(self) -> Loan | None:
        """With the hub out of reach, a lent pad is a pad again."""
        return self.last.pulse.loan if self.last and self.in_reach else None

    def hear(self, pulse: Pulse) -> bool:
        """Return False for a pulse that was overtaken, whose orders may since have ended."""
        last, now = self.last, self._uptime.ms()
        offset = pulse.hub_ms - now
        if last and pulse.timeline == last.pulse.timeline:
            if pulse.hub_ms < last.pulse.hub_ms:
                return False
            offset = max(offset, last.offset - drift(now - last.at_ms))
        elif last:
            # A hub restored from a backup can return to a timeline, but not without a silence.
            if pulse.timeline in self._former_timelines and self.in_reach:
                return False
            self._former_timelines.append(last.pulse.timeline)
        self.last = Heard(pulse, now, offset)
        return True
