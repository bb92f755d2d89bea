"""The hub's own timeline: uptime plus an offset, in milliseconds since 1970.

The wall clock is read once, to choose the offset, so setting it later moves no deadline. A
restart in the same boot keeps the offset. After a reboot the wall clock is all there is, and on
a Pi it may be wrong, so the time spent off stays in doubt until a station vouches for it.
"""

import logging
import uuid
from dataclasses import dataclass, replace

from wire.uptime import Uptime

_LONGEST_BOOT_MS = 10 * 60_000
_SET_SINCE_MS = 2000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Gap:
    """The hub was off between these two times, whose true distance is unknown."""

    timeline: str
    """The one in use before the gap."""
    stopped_at: int
    resumed_at: int
    mid_incident: bool


@dataclass(frozen=True)
class Anchor:
    timeline: str
    """Changes with the offset, so that a station's echo of an older time is not believed."""
    boot: str
    offset: int
    gap: Gap | None = None


class HubClock:
    def __init__(
        self,
        uptime: Uptime,
        wall_ms: int,
        saved: Anchor | None = None,
        last_ms: int = 0,
        mid_incident: bool = False,
    ) -> None:
        """`last_ms` is the latest time that the hub is known to have reached before."""
        self.uptime = uptime
        up = uptime.ms()
        same_boot = saved is not None and saved.boot == uptime.boot
        if saved and same_boot and up + saved.offset >= last_ms:
            set_forward = wall_ms - (up + saved.offset) > _SET_SINCE_MS and not mid_incident
            self.anchor = self._anchored(wall_ms - up, None) if set_forward else saved
            return
        now = wall_ms
        if wall_ms < last_ms:
            log.warning("this machine's clock is behind the log; counting on from the log")
            now = last_ms + min(up, _LONGEST_BOOT_MS)
        gap = Gap(saved.timeline if saved else "", last_ms, now, mid_incident) if last_ms else None
        self.anchor = self._anchored(now - up, gap)

    def now(self) -> int:
        return self.at(self.uptime.ms())

    def at(self, uptime_ms: int) -> int:
        return uptime_ms + self.anchor.offset

    def catch_up(self, lost_ms: int) -> None:
        """A station that kept running shows that the hub was off for this much longer."""
        log.warning(
            "the hub was off %.1f s longer than its clock says; catching up", lost_ms / 1000
        )
        gap = self.anchor.gap
        gap = gap and replace(gap, resumed_at=gap.resumed_at + lost_ms)
        self.anchor = self._anchored(self.anchor.offset + lost_ms, gap)

    def close_gap(self) -> None:
        self.anchor = replace(self.anchor, gap=None)

    def _anchored(self, offset: int, gap: Gap | None) -> Anchor:
        return Anchor(uuid.uuid4().hex[:12], self.uptime.boot, offset, gap)
