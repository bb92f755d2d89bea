import ndef

_MESSAGE_AT = 21


def put_message(chip, tag, message):
    """As a phone would have written it."""
    content = bytes([3, len(message)]) + message + b"\xfe"
    chip.ntag(tag).memory[_MESSAGE_AT : _MESSAGE_AT + len(content)] = content


def message_of(*records):
    return b"".join(ndef.message_encoder(records))


def card_record(payload):
    return ndef.Record("urn:nfc:ext:allout.invalid:card", "", payload)
