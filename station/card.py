"""A card as it is stored on a tag: one NDEF record. docs/readers.md gives the layout.

Written tags outlive this program. A later version may add fields under new keys, which this one
passes over, and must take another record type if it ever changes what a key means.
"""

import unicodedata

import ndef

from wire.messages import Card
from wire.refusal import Refusal

# An external type must name a domain, and .invalid is reserved so that nobody can own one.
_TYPE = "urn:nfc:ext:allout.invalid:card"
_VERSION = 1
_NAME, _AGENCY, _UNIT, _INTERIOR = 1, 2, 3, 4
_QUALIFIED = {b"\x00": False, b"\x01": True}
# An NTAG213's 144 bytes, less 7 that describe its contents and the record's own 22.
_LONGEST_PAYLOAD = 115
_LONGEST_TEXT = 120
_EMPTY_RECORD = b"\xd0\x00\x00"
_JOINERS = "\u200c\u200d"  # part of the spelling of Persian and Indic names


def clean(text: str) -> str:
    """Without the characters that could command a terminal, or reorder the text around them."""
    kept = "".join(
        character
        for character in " ".join(text.split())
        if character in _JOINERS or unicodedata.category(character) not in ("Cc", "Cf", "Cs")
    )
    return " ".join(kept.split()).strip(_JOINERS + " ")


def encode_card(
    name: str, agency: str | None = None, unit: str | None = None, interior: bool | None = None
) -> bytes:
    texts = {_NAME: name, _AGENCY: agency, _UNIT: unit}
    fields = {key: value for key, text in texts.items() if (value := clean(text or "").encode())}
    if _NAME not in fields:
        raise Refusal("A card needs a name. Give one with --name.")
    if interior is not None:
        fields[_INTERIOR] = bytes([interior])
    over = 1 + sum(2 + len(value) for value in fields.values()) - _LONGEST_PAYLOAD
    if over > 0:
        raise Refusal(
            f"The card is too long for an NTAG213, by {over} bytes. Shorten the name, agency or "
            "unit: a plain letter is one byte, and others are two or more."
        )
    payload = bytes([_VERSION]) + b"".join(
        bytes([key, len(value)]) + value for key, value in fields.items()
    )
    return b"".join(ndef.message_encoder([ndef.Record(_TYPE, "", payload)]))


def decode_card(message: bytes) -> Card | None:
    """Anyone can write a tag, so this takes any bytes at all."""
    try:
        # With no known types, ndeflib does not look inside other programs' records.
        for record in ndef.message_decoder(message, errors="relax", known_types={}):
            if record.type.lower() == _TYPE:
                return _card(bytes(record.data))
    except (ndef.DecodeError, ValueError):
        pass
    return None


def is_blank(message: bytes) -> bool:
    return message in (b"", _EMPTY_RECORD)


def _card(payload: bytes) -> Card | None:
    if not payload or payload[0] < _VERSION:
        return None
    fields: dict[int, bytes] = {}
    rest = payload[1:]
    while rest:
        if len(rest) < 2 or len(rest) < (end := 2 + rest[1]):
            return None
        fields.setdefault(rest[0], rest[2:end])
        rest = rest[end:]
    name, agency, unit = (
        clean(clean(fields.get(key, b"").decode(errors="replace"))[:_LONGEST_TEXT]) or None
        for key in (_NAME, _AGENCY, _UNIT)
    )
    interior = _QUALIFIED.get(fields.get(_INTERIOR, b""))
    return Card(name=name, agency=agency, unit=unit, interior=interior) if name else None
