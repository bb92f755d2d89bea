"""The NDEF message on an NFC Forum Type 2 tag, such as an NTAG213, through nfcpy.

nfcpy's `activate` is passed over. It finds out which product a tag is by trying commands that
silence it and finding it again, and nothing here depends on the answer.
"""

from contextlib import suppress
from time import monotonic
from typing import Any

import nfc.clf
from nfc.tag import TIMEOUT_ERROR, TagCommandError, tt2

_TYPE_2_SAK = 0x00
_CLASSIC_SAK_BIT = 0x08
_NXP = 0x04
# NTAG21x's FAST_READ of all the pages that a card can be in: one exchange in place of up to ten.
_READ_AHEAD = bytes([0x3A, 0, 39])
_READ_AHEAD_BYTES = 160
_ANOTHER = "Use an NTAG213, 215 or 216"


class TagFault(Exception):
    """The reader is well, but the tag will not do. The message gives the cause and the cure."""


class Lifted(TagFault):
    def __init__(self) -> None:
        super().__init__("it was lifted too soon. Lay it on the reader, leave it, and try again")


class _Tag(tt2.Type2Tag):  # type: ignore[misc]
    until = 0.0
    lost = False
    """nfcpy reports a tag that has gone just as it does one with no message."""
    _ahead = b""

    def read_ahead(self) -> bool:
        with suppress(TagCommandError):
            self._ahead = bytes(self.transceive(_READ_AHEAD, timeout=0.02, retries=0))
        return len(self._ahead) == _READ_AHEAD_BYTES

    def read(self, page: int) -> Any:
        known = self._ahead[4 * page : 4 * page + 16]
        return bytearray(known) if len(known) == 16 else super().read(page)

    def transceive(self, data: bytes, timeout: float = 0.1, retries: int = 2) -> Any:
        try:
            if monotonic() > self.until:
                raise tt2.Type2TagCommandError(TIMEOUT_ERROR)
            return super().transceive(data, timeout, min(retries, 1))
        except TagCommandError:
            self.lost = True
            raise


class TagMemory:
    def __init__(self, frontend: Any, polled: Any, seconds: float) -> None:
        if polled is None:
            raise Lifted
        if polled.sel_res[0] & _CLASSIC_SAK_BIT:
            raise TagFault(f"a MIFARE Classic taps by its id, but cannot hold a card. {_ANOTHER}")
        if polled.sel_res[0] != _TYPE_2_SAK:
            raise TagFault(f"this kind of tag taps by its id, but cannot hold a card. {_ANOTHER}")
        self._frontend = frontend
        self._id = bytes(polled.sdd_res)
        self._until = monotonic() + seconds

    def read(self) -> bytes:
        return bytes(self._open().ndef.octets)

    def write(self, message: bytes) -> None:
        """nfcpy sets the length last, so a write that is cut short leaves no part of a message."""
        tag = self._open()
        locked = TagFault("it is read-only, or locked by a password. Use a new tag")
        if not tag.ndef.is_writeable:
            raise locked
        if len(message) > tag.ndef.capacity:
            raise TagFault(f"it holds {tag.ndef.capacity} bytes, of {len(message)}. {_ANOTHER}")
        try:
            tag.ndef.octets = message
        except TagCommandError as error:
            raise Lifted() if tag.lost else locked from error

    def _open(self) -> _Tag:
        tag = self._select()
        if self._id[0] == _NXP and not tag.read_ahead():
            tag = self._select()  # a command that it does not know silences a tag until then
        if tag.ndef is not None:
            return tag
        if tag.lost:
            raise Lifted
        raise TagFault(
            "it is not formatted for NDEF, or is locked by a password. "
            "Format it with a phone's NFC app, or use a new NTAG213"
        )

    def _select(self) -> _Tag:
        # By its id: asked for any tag, the reader may pick another that is in the field.
        target = self._frontend.sense(nfc.clf.RemoteTarget("106A", sel_req=bytearray(self._id)))
        if target is None or target.sdd_res != self._id:
            raise Lifted
        tag = _Tag(self._frontend, target)
        tag.until = self._until
        return tag
