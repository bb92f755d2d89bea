"""One tag at a time on a reader at a desk: what `allout station tag` does, without the printing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import TypeVar

from station.card import decode_card, is_blank
from station.readers import Reader, ReaderFault
from station.readers.nfc_reader import NfcReader
from station.readers.type2 import Lifted, TagFault, TagMemory
from wire.messages import Card
from wire.refusal import Refusal
from wire.tags import is_cut_short, is_random

_TRIES = 3  # one timeout on a busy machine is normal
_POLLS_FOR_A_SECOND_TAG = 4
_LONGEST_S = 10.0

T = TypeVar("T")


@contextmanager
def opened(reader: Reader) -> Iterator[None]:
    try:
        _patiently(reader.open)
        yield
    except ReaderFault as fault:
        raise Refusal(str(fault)) from None
    finally:
        reader.close()


def wait_for_tag(reader: Reader, seconds: float) -> str:
    until = monotonic() + seconds
    while not (tag := _patiently(reader.poll)):
        if not monotonic() < until:
            raise Refusal(f"No tag came in {seconds:g} s. Lay one on the reader, and try again.")
    if is_random(tag):
        raise Refusal(f"{tag} is a phone's id, which changes at every tap. Use a tag.")
    return tag


def read_card(reader: Reader, tag: str) -> tuple[Card | None, str]:
    """The card on the tag just polled, or why there is none."""
    if not isinstance(reader, NfcReader):
        return None, "this reader gives only ids. Use a pn532 or usb reader"
    try:
        message = _read(reader)
    except Lifted as fault:
        raise Refusal(f"Tag {tag} was not read: {fault}.") from None
    except TagFault as fault:
        return None, str(fault)
    if card := decode_card(message):
        return card, ""
    return None, "it is blank" if is_blank(message) else "it holds something else"


def check_can_write(reader: Reader) -> NfcReader:
    if not isinstance(reader, NfcReader):
        raise Refusal("This reader gives only ids, and cannot write. Use a pn532 or usb reader.")
    return reader


def write_card(reader: NfcReader, tag: str, message: bytes, overwrite: bool) -> Card | None:
    """Write to the tag just polled, and read it back. Return the card that it had."""
    try:
        if is_cut_short(tag):
            raise TagFault("its id was cut short, and other tags share it. Lay it flat, try again")
        seen = [_patiently(reader.poll) for _ in range(_POLLS_FOR_A_SECOND_TAG)]
        if set(seen) - {tag, None}:
            raise TagFault("a second tag is on the reader. Take it away, and try again")
        before = _read(reader)
        replaced = decode_card(before)
        if not (overwrite or replaced or is_blank(before)):
            raise TagFault("it holds something else. To erase that, add --overwrite")
        _on_the_tag(reader, lambda memory: memory.write(message))
        if _read(reader) != message:
            raise TagFault("it does not read back as written. Use a new tag")
    except TagFault as fault:
        raise Refusal(f"Tag {tag} was not written: {fault}.") from None
    return replaced


def _read(reader: NfcReader) -> bytes:
    return _on_the_tag(reader, TagMemory.read)


def _on_the_tag(reader: NfcReader, work: Callable[[TagMemory], T]) -> T:
    def attempt() -> T:
        with reader.memory(_LONGEST_S) as memory:
            return work(memory)

    return _patiently(attempt)


def _patiently(step: Callable[[], T]) -> T:
    for _ in range(_TRIES - 1):
        with suppress(ReaderFault):
            return step()
    return step()
