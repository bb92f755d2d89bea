"""A USB reader that types each id. Key codes are read, so the computer's layout plays no part."""

import errno
import select
import time
from contextlib import suppress

from station.readers import ReaderFault
from station.readers.address import Address
from station.readers.formats import FORMATS
from station.readers.lines import Lines
from station.readers.one_way import OneWay, Source

_EXAMPLE = "keyboard:/dev/input/by-path/NAME-event-kbd?format=hex"
_NO_EVDEV = "keyboard readers need Linux and evdev; run pip install '.[keyboard]' in the checkout"
_NOT_INPUT = "not an input device; use a link under /dev/input/by-path that ends in event-kbd"
_CURES = {
    errno.ENOENT: "no such device; check the cable and the path",
    errno.EACCES: "permission denied; add this user to the input group, and log in again",
    errno.EBUSY: "in use by another pad or program; give each pad its own reader",
}
_KEYS = {
    **{f"KEY_{key}": key for key in "0123456789ABCDEF"},
    **{f"KEY_KP{digit}": digit for digit in "0123456789"},
    **dict.fromkeys(("KEY_ENTER", "KEY_KPENTER", "KEY_TAB"), "\n"),
    **dict.fromkeys(("KEY_COMMA", "KEY_KPCOMMA", "KEY_KPDOT"), ","),
    **dict.fromkeys(("KEY_SPACE", "KEY_MINUS", "KEY_KPMINUS", "KEY_SEMICOLON"), " "),
    **dict.fromkeys(("KEY_LEFTSHIFT", "KEY_RIGHTSHIFT", "KEY_CAPSLOCK", "KEY_NUMLOCK"), ""),
    # Where a reader that is itself set to French has these. Neither key is otherwise in an id.
    "KEY_Q": "A",
    "KEY_M": ",",
}
_SPOILT = "?"
_PRESSED = 1


class _Keys:
    def __init__(self, path: str) -> None:
        try:
            import evdev
        except ImportError as error:
            raise ReaderFault(f"{path}: {_NO_EVDEV}") from error
        self._path = path
        self._codes = evdev.ecodes
        self._text = {evdev.ecodes.ecodes[key]: text for key, text in _KEYS.items()}
        try:
            self._device = evdev.InputDevice(path)
            # Or the ids are typed into the console too, and a second pad could read them.
            self._device.grab()
        except (OSError, ValueError) as error:
            self.close()
            cure = _CURES.get(getattr(error, "errno", 0), _NOT_INPUT)
            raise ReaderFault(f"{path}: {cure}") from error

    def read(self) -> list[tuple[str, float]]:
        # The kernel's stamps, on the wall clock, show a pause however late the keys are read.
        quiet_until = time.time()
        try:
            if not select.select([self._device], [], [], 0.05)[0]:
                return [("", quiet_until)]
            events = list(self._device.read())
        except BlockingIOError:
            return []
        except (OSError, ValueError) as error:
            raise ReaderFault(f"{self._path}: the reader has gone; check the cable") from error
        keys = []
        for event in events:
            if event.type == self._codes.EV_KEY and event.value == _PRESSED:
                keys.append((self._text.get(event.code, _SPOILT), event.timestamp()))
            elif event.type == self._codes.EV_SYN and event.code == self._codes.SYN_DROPPED:
                keys.append((_SPOILT, event.timestamp()))
        return [(text, at) for text, at in keys if text]

    def close(self) -> None:
        with suppress(Exception):
            self._device.ungrab()  # closing would not free it while another thread waits on it
        with suppress(Exception):
            self._device.close()


class Keyboard(OneWay):
    def __init__(self, address: str) -> None:
        given = Address(address, _EXAMPLE, ("format", "repeats"))
        super().__init__(given.device)
        self._format = given.choice("format", FORMATS)
        self.repeats = given.flag("repeats")
        self.low_bytes = self._format.low_bytes

    def _source(self) -> Source:
        return self._drained(_Keys(self._path))

    def _parser(self) -> Lines:
        return Lines(self._format, self._misread)
