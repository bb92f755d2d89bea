"""Tag readers, a driver a file, behind one seam."""

from collections.abc import Callable
from importlib import import_module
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
    misreads: int = 0
    """Counts the times it sent something that was no id: someone may believe they have tapped."""
    caution: str = ""
    """What is amiss, with its cure, though the reader works. Known once it has been opened."""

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


def _driver(module: str, name: str) -> Callable[[str], Reader]:
    def build(address: str) -> Reader:
        # Imported late, so that a station loads only the libraries of its own readers.
        reader: Reader = getattr(import_module(f"{__name__}.{module}"), name)(address)
        return reader

    return build


DRIVERS: dict[str, Callable[[str], Reader]] = {
    "pn532": _driver("pn532", "Pn532"),
    "usb": _driver("usb", "Usb"),
    "rdm6300": _driver("rdm6300", "Rdm6300"),
    "id12": _driver("id12", "Id12"),
    "parallax": _driver("parallax", "Parallax"),
    "line": _driver("line", "Line"),
    "keyboard": _driver("keyboard", "Keyboard"),
    "stdin": _driver("stdin", "Stdin"),
}


def make_reader(device: str) -> Reader:
    """Build, and do not yet open, the reader for DRIVER:ADDRESS."""
    driver, _, address = device.partition(":")
    if driver not in DRIVERS:
        raise Refusal(f"{device}: there is no driver {driver!r}. Use {', '.join(DRIVERS)}.")
    return DRIVERS[driver](address)
