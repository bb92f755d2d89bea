"""The ways in which line and keyboard readers spell an id.

The same ten digits are one tag in one format and another tag in the next, so a format is always
declared. Decimal formats have a fixed width, which is all that tells a whole id from part of one.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from wire.tags import LowBytes, parse_tag

# NFC-A ids have 4, 7 or 10 bytes, 125 kHz ids 5, and ISO 15693 and FeliCa ids 8.
_ID_BYTES = (4, 5, 7, 8, 10)
_SHORTENED_BYTES = 5


@dataclass(frozen=True)
class Format:
    example: str
    _decode: Callable[[str], bytes]
    low_bytes: LowBytes | None = None

    def tag(self, text: str) -> str | None:
        try:
            raw = self._decode(text)
        except (ValueError, OverflowError):
            return None
        if self.low_bytes:
            raw = raw.rjust(_SHORTENED_BYTES, b"\0")
        return raw.hex().upper() if any(raw) and len(raw) in _ID_BYTES else None


def _hex(text: str) -> bytes:
    if not text.isascii():
        raise ValueError(text)
    return bytes.fromhex(parse_tag(text))


def _decimal(text: str, digits: int, size: int, order: Literal["big", "little"] = "big") -> bytes:
    if not re.fullmatch(f"[0-9]{{{digits}}}", text):
        raise ValueError(text)
    return int(text).to_bytes(size, order)


def _wiegand26(text: str) -> bytes:
    facility, _, number = text.partition(",")
    return _decimal(facility, 3, 1) + _decimal(number, 5, 2)


FORMATS = {
    "hex": Format("01026F6C3A", _hex),
    "hex-reversed": Format("550702E0", lambda text: _hex(text)[::-1]),
    "decimal-reversed": Format("1426522848", lambda text: _decimal(text, 10, 4, "little")),
    "decimal-low4": Format("0040856634", lambda text: _decimal(text, 10, 4), low_bytes=4),
    "decimal-low3": Format("07302202", lambda text: _decimal(text, 8, 3), low_bytes=3),
    "wiegand26": Format("111,27706", _wiegand26, low_bytes=3),
}
