"""Turns "this tag is in the field" into one tap for each time it is presented."""

_REARM_MS = 1000
# A poll vouches for this much time at most. While a reader stalls, nobody saw the tag leave.
_LONGEST_GAP_MS = 250


class Presence:
    def __init__(self) -> None:
        self._absent_ms: dict[str, int] = {}
        self._polled_ms = 0

    def is_new(self, tag: str | None, now_ms: int) -> bool:
        """Take one poll's result, and say whether it starts a presentation."""
        gap = min(now_ms - self._polled_ms, _LONGEST_GAP_MS)
        self._polled_ms = now_ms
        new = tag is not None and tag not in self._absent_ms
        self._absent_ms = {
            held: absent + gap
            for held, absent in self._absent_ms.items()
            if absent + gap < _REARM_MS
        }
        if tag is not None:
            self._absent_ms[tag] = 0
        return new

    def forget(self) -> None:
        self._absent_ms.clear()
