"""Which waiting taps to send next."""

from collections.abc import Sequence

from wire.messages import MAX_TAPS, Tap

_RESEND_MS = 1000


class Schedule:
    """A tap that has never been sent goes before any resend.

    A hub with a full disk confirms nothing, and must still be shown each new entry.
    """

    def __init__(self) -> None:
        self._sent_ms: dict[tuple[str, int], int] = {}

    def due(self, waiting: Sequence[Tap], now_ms: int) -> list[Tap]:
        """Return at most one message's worth, and note them as sent."""
        taps = {(tap.journal, tap.seq): tap for tap in waiting}
        sent = self._sent_ms = {key: ms for key, ms in self._sent_ms.items() if key in taps}
        stale = [key for key, ms in sent.items() if now_ms - ms >= _RESEND_MS]
        in_flight = len(sent) - len(stale)
        # Resends may fill only half of the window, which leaves room for a live tap.
        new = [key for key in taps if key not in sent][: min(MAX_TAPS, 2 * MAX_TAPS - in_flight)]
        keys = new + stale[: max(0, MAX_TAPS - in_flight - len(new))]
        for key in keys:
            sent.pop(key, None)  # to the back of the queue
            sent[key] = now_ms
        return [taps[key] for key in keys]
