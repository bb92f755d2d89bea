"""A PN532's commands and the tags in its field, apart from the wire that it is reached by.

It keeps a clock of its own, which its work moves on. Tags that come and go by that clock meet the
same polls on a slow computer as on a fast one.
"""

import time
from dataclasses import dataclass
from math import inf

from allout.emulated.ntag import Ntag213

# Estimates, not measurements.
_SEARCH_S = 0.005
_EXCHANGE_S = 0.002
_RADIO_BYTE_S = 9 / 106_000

_FIFO_DATA = 0x6339
_SENS_REQ = 0x26
_CASCADE = b"\x88"
_TIMED_OUT = b"\x01"
_FIELD_ITEM = b"\x01"

_DIAGNOSE = 0x00
_GET_FIRMWARE_VERSION = 0x02
_READ_REGISTER = 0x06
_WRITE_REGISTER = 0x08
_SET_PARAMETERS = 0x12
_SAM_CONFIGURATION = 0x14
_RF_CONFIGURATION = 0x32
_IN_COMMUNICATE_THRU = 0x42
_IN_LIST_PASSIVE_TARGET = 0x4A


@dataclass(frozen=True)
class _Visit:
    tag: str
    sak: int
    start_s: float = 0.0
    end_s: float = inf


def _cascaded(uid: bytes) -> bytes:
    return uid if len(uid) <= 4 else _CASCADE + uid[:3] + _cascaded(uid[3:])


class Chip:
    def __init__(self, real_time: bool = True) -> None:
        """Without `real_time`, work moves `clock_s` on and takes no time at all."""
        self.clock_s = 0.0
        self.polls = 0
        self.commands: set[int] = set()
        self._real_time = real_time
        self._visits: tuple[_Visit, ...] = ()
        self._memories: dict[str, Ntag213] = {}
        self._selected: _Visit | None = None

    def hold(self, tag: str, sak: int = 0x00) -> None:
        """Put a tag in the field. SAK 00 is an NTAG, and 08 a MIFARE Classic."""
        self.remove(tag)
        self._visits += (_Visit(tag, sak),)

    def remove(self, tag: str) -> None:
        self._visits = tuple(visit for visit in self._visits if visit.tag != tag)

    def schedule(self, tag: str, start_s: float, seconds: float) -> None:
        """Have an NTAG come and go by `clock_s`."""
        self._visits += (_Visit(tag, 0x00, start_s, start_s + seconds),)

    def ntag(self, tag: str) -> Ntag213:
        """A tag's memory, which it keeps between visits."""
        if tag not in self._memories:
            self._memories[tag] = Ntag213(tag)
        return self._memories[tag]

    def spend(self, seconds: float) -> None:
        self.clock_s += seconds
        if self._real_time:
            time.sleep(seconds)

    def answer(self, code: int, data: bytes) -> bytes | None:
        """The data of the reply, or None for a command that it does not know."""
        self.commands.add(code)
        if code == _DIAGNOSE:
            return data
        if code == _GET_FIRMWARE_VERSION:
            return b"\x32\x01\x06\x07"
        if code == _READ_REGISTER:
            # nfcpy takes a SENS_REQ still in the FIFO to mean that no tag answered.
            registers = (int.from_bytes(data[i : i + 2]) for i in range(0, len(data), 2))
            return bytes(_SENS_REQ if register == _FIFO_DATA else 0 for register in registers)
        if code == _IN_LIST_PASSIVE_TARGET:
            return self._find_tag(data[2:]) if data[1:2] == b"\x00" else b"\x00"
        if code == _IN_COMMUNICATE_THRU:
            return self._exchange(data)
        if code == _RF_CONFIGURATION and data[:1] == _FIELD_ITEM:
            self._selected = None
        if code in (_WRITE_REGISTER, _SET_PARAMETERS, _SAM_CONFIGURATION, _RF_CONFIGURATION):
            return b""
        return None

    def _throughout(self, seconds: float) -> list[_Visit]:
        """Use the radio for this long. A tag that comes or goes meanwhile is not heard."""
        start = self.clock_s
        self.spend(seconds)
        return [v for v in self._visits if v.start_s <= start and self.clock_s <= v.end_s]

    def _find_tag(self, wanted: bytes) -> bytes:
        field = self._throughout(_SEARCH_S)
        self.polls += 1
        if wanted:
            field = [visit for visit in field if _cascaded(bytes.fromhex(visit.tag)) == wanted]
        self._selected = found = field[self.polls % len(field)] if field else None
        if found is None:
            return b"\x00"
        uid = bytes.fromhex(found.tag)
        return bytes([1, 1, 0x00, 0x04 if len(uid) == 4 else 0x44, found.sak, len(uid)]) + uid

    def _exchange(self, command: bytes) -> bytes:
        selected, self._selected = self._selected, None
        reply = self.ntag(selected.tag).answer(command) if selected and not selected.sak else None
        field = self._throughout(_EXCHANGE_S + len(command + (reply or b"")) * _RADIO_BYTE_S)
        if reply is None or selected not in field:
            return _TIMED_OUT  # and it stays silent until it is found again
        self._selected = selected
        return b"\x00" + reply
