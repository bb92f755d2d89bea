"""Tag readers, a driver a file, behind one seam."""

from collections.abc import Callable
from typing import Protocol

from wire.messages import Card
from wire.refusal import Refusal
from wire.tags import LowBytes


class ReaderFault(Exception):
    """The reader did not answer properly. The message gives the cause and the cure."""


class Reader(Protocol):
    repeats: bool
    """True if a tag that is held still is reported again at every poll."""
    low_bytes: LowBytes | None = None
    """Set if it gives only the end of each id."""

    def open(self) -> None: ...

    def poll(self) -> str | None:
        """Return the id of a tag, or None, within about a second. Raise ReaderFault if unwell."""

    def card(self) -> Card | None:
        """Read the card on the tag that `poll` has just returned, if it can. Never raises."""
        return None

    def close(self) -> None:
        """Let go of the device. Never raises, whatever state it is in.

        If a poll hangs, another thread calls this and then `open`.
        """


def _pn532(address: str) -> Reader:
    from station.readers.pn532 import Pn532

    return Pn532(address)


def _stdin(address: str) -> Reader:
    from station.readers.stdin import Stdin

    return Stdin(address)


DRIVERS: dict[str, Callable[[str], Reader]] = {"pn532": _pn532, "stdin": _stdin}


def make_reader(device: str) -> Reader:
    """Build, and do not yet open, the reader for DRIVER:ADDRESS."""
    driver, _, address = device.partition(":")
    if driver not in DRIVERS:
        raise Refusal(f"{device}: there is no driver {driver!r}. Use {', '.join(DRIVERS)}.")
    return DRIVERS[driver](address)
