"""A buzzer or siren on one GPIO pin, so that an alarm needs no open browser.

It has its own thread, and sounds when the writer stalls: that is when no alarm can be raised.
"""

import logging
import threading
from collections.abc import Callable

from hub.web.views import Board
from wire.gpio import NO_GPIO, NoGpio, Pin, PinFault, output
from wire.refusal import Refusal
from wire.rhythm import is_on

# Milliseconds on, off, on, off. They follow the rhythms of the board's own sounds.
PATTERNS = {
    "emergency": (200, 50, 200, 50, 200, 50, 200, 550),
    "stalled": (1000, 2000),
    "warning": (150, 100, 150, 3600),
}
_TEST = (150, 100, 150, 600, 200, 50, 200, 50, 200, 50, 200)
_STEP_S = 0.01

log = logging.getLogger(__name__)


def open_pin(name: str, active_low: bool) -> Pin:
    try:
        return output(name, active_low)
    except NoGpio:
        raise Refusal(
            f"--sounder needs GPIO, and none was found. {NO_GPIO}. Elsewhere, leave --sounder out."
        ) from None
    except PinFault as fault:
        raise Refusal(
            f"Cannot use {name} for the sounder ({fault}). Give a free pin, such as GPIO18."
        ) from None


def called_for(board: Board, stalled: bool) -> str | None:
    sounding = {alert["priority"] for alert in board.get("alerts", ()) if not alert["acknowledged"]}
    if "emergency" in sounding:
        return "emergency"
    if stalled and board:
        return "stalled"
    return "warning" if "warning" in sounding else None


class Sounder:
    def __init__(self, pin: Pin, uptime_ms: Callable[[], int]) -> None:
        self.problem = ""
        self._pin = pin
        self._uptime_ms = uptime_ms
        self._playing: str | None = None
        self._since = 0
        self._tested_at = -sum(_TEST)

    def test(self) -> None:
        self._tested_at = self._uptime_ms()

    def run(self, wanted: Callable[[], str | None], stop: threading.Event) -> None:
        self.test()
        while not stop.wait(_STEP_S):
            self.step(wanted())

    def step(self, pattern: str | None) -> None:
        now = self._uptime_ms()
        if pattern != self._playing:
            self._playing, self._since = pattern, now
        if pattern != "emergency" and now - self._tested_at < sum(_TEST):
            on = is_on(_TEST, now - self._tested_at)
        else:
            on = pattern is not None and is_on(PATTERNS[pattern], now - self._since)
        try:
            self._pin.value = on
            self.problem = ""
        except Exception as error:  # a dead sounder must not take the board with it
            if not self.problem:
                log.error("the sounder failed: %s", error)
            self.problem = str(error) or type(error).__name__
