"""Tag readers, a driver a file, behind one seam."""

from collections.abc import Callable
from typing import Protocol


class ReaderFault(Exception):
    """The reader did not answer properly. The message gives the cause and the cure."""


class Reader(Protocol):
    repeats: bool
    """True if a tag that is held still is reported again at every poll."""

    def open(self) -> None: ...

    def poll(self) -> str | None:
        """Return the id of a tag, or None, within about a second. Raise ReaderFault if unwell."""

    def close(self) -> None:
        """Let go of the device. Never raises, whatever state it is in."""


def _pn532(address: str) -> Reader:
    from station.readers.pn532 import Pn532

    return Pn532(address)


def _stdin(address: str) -> Reader:
    from station.readers.stdin import Stdin

    return Stdin(address)


DRIVERS: dict[str, Callable[[str], Reader]] = {"pn532": _pn532, "stdin": _stdin}
