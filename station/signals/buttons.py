"""Turns the state of a switch into one press, however it bounces and however long it is held."""

from typing import Literal

ButtonName = Literal["out_button", "mayday_button", "silence_button"]

# A radio keyed beside a wire can pull it low for an instant, and a shoulder can brush the box.
HOLD_MS: dict[ButtonName, int] = {"out_button": 25, "mayday_button": 2000, "silence_button": 25}
_RELEASE_MS = 60
_STUCK_MS = 15_000


class Button:
    """It has to be seen released first, so one that is shorted or jammed does nothing."""

    def __init__(self, hold_ms: int) -> None:
        self._hold_ms = hold_ms
        self._spent = True
        self._down_since: int | None = None
        self._last_down = 0

    @property
    def being_held(self) -> bool:
        return self._down_since is not None and not self._spent

    def is_stuck(self, now: int) -> bool:
        return self._down_since is not None and now - self._down_since >= _STUCK_MS

    def sample(self, down: bool, now: int) -> bool:
        """Return whether this sample completes a press."""
        if not down:
            # A short press must be unbroken. A long one forgives a glove that shifts.
            brief = self._hold_ms < _RELEASE_MS and not self._spent
            if brief or self._down_since is None or now - self._last_down >= _RELEASE_MS:
                self._down_since, self._spent = None, False
            return False
        self._last_down = now
        if self._down_since is None:
            self._down_since = now
        pressed = not self._spent and now - self._down_since >= self._hold_ms
        self._spent |= pressed
        return pressed
