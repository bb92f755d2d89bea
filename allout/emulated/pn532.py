"""A PN532 in serial mode: enough of its host protocol for nfcpy to find tags.

Replies take as long as their bytes would at 115,200 baud, plus an estimate for the radio.
"""

import os
import select
import threading
import time
import tty
from pathlib import Path
from typing import Literal, Self

Fault = Literal["silent", "zeros", "half-frame"]

_ACK = b"\x00\x00\xff\x00\xff\x00"
_START = b"\x00\xff"
_BYTE_S = 10 / 115_200
_RADIO_S = 0.005
_POLLS_PER_TAP = 3
_FIFO_DATA = 0x6339
_SENS_REQ = 0x26

_DIAGNOSE = 0x00
_GET_FIRMWARE_VERSION = 0x02
_READ_REGISTER = 0x06
_WRITE_REGISTER = 0x08
_SET_PARAMETERS = 0x12
_SAM_CONFIGURATION = 0x14
_RF_CONFIGURATION = 0x32
_IN_COMMUNICATE_THRU = 0x42
_IN_LIST_PASSIVE_TARGET = 0x4A


def _frame(body: bytes) -> bytes:
    length = bytes([len(body)]) if len(body) < 255 else len(body).to_bytes(2)
    extended = b"\xff\xff" if len(length) == 2 else b""
    head = b"\x00" + _START + extended + length + bytes([-sum(length) & 0xFF])
    return head + body + bytes([-sum(body) & 0xFF, 0])


def _take_frame(received: bytearray) -> bytes | None:
    """Remove and return the next whole command, passing over preambles, ACKs and damage."""
    while (start := received.find(_START)) >= 0 and len(received) >= start + 4:
        del received[:start]
        if received[2:4] == b"\x00\xff":
            del received[:4]
            continue
        extended = received[2:4] == b"\xff\xff"
        head = 7 if extended else 4
        length = int.from_bytes(received[4:6]) if extended else received[2]
        if len(received) <= head + length:
            return None
        checked = bytes(received[head : head + length + 1])
        del received[: head + length + 1]
        if length >= 2 and checked[0] == 0xD4 and sum(checked) & 0xFF == 0:
            return checked[1:-1]
    return None


class EmulatedPn532:
    """Open `link` with the pn532 driver. It stays valid when the chip is plugged in again."""

    def __init__(self, link: Path) -> None:
        self.link = link
        self.fault: Fault | None = None
        self.late_s = 0.0
        """Holds back the next reply, once, as a busy machine or a USB adapter does."""
        self.polls = 0
        self.commands: set[int] = set()
        self._field: dict[str, int] = {}
        self._awake = False
        self._unplugged = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.plug_in()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug_in(self) -> None:
        chip_end, host_end = os.openpty()
        tty.setraw(host_end)
        self.link.symlink_to(os.ttyname(host_end))
        self._awake = False
        self._unplugged.clear()
        self._thread = threading.Thread(target=self._serve, args=(chip_end, host_end), daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        self.link.unlink(missing_ok=True)
        self._unplugged.set()
        if self._thread:
            self._thread.join()

    def hold(self, tag: str, sak: int = 0x00) -> None:
        """Put a tag in the field. SAK 00 is an NTAG, and 08 a MIFARE Classic."""
        self._field = {**self._field, tag: sak}

    def remove(self, tag: str) -> None:
        self._field = {held: sak for held, sak in self._field.items() if held != tag}

    def tap(self, tag: str, seconds: float = 0.3, patience_s: float = 5) -> bool:
        """Hold a tag for this long, and on until it has been polled. Return whether it was."""
        self.hold(tag)
        enough, give_up = self.polls + _POLLS_PER_TAP, time.monotonic() + patience_s
        time.sleep(seconds)
        while self.polls < enough and time.monotonic() < give_up:
            time.sleep(0.01)
        polled = self.polls >= enough
        self.remove(tag)
        return polled

    def _serve(self, chip_end: int, host_end: int) -> None:
        # Holding the host's end open too keeps the pty alive while the driver reopens it.
        received = bytearray()
        try:
            while not self._unplugged.is_set():
                if select.select([chip_end], [], [], 0.05)[0]:
                    received += os.read(chip_end, 1024)
                self._awake = self._awake or b"\x55\x55" in received
                while command := _take_frame(received):
                    reply = self._reply(command)
                    late_s, self.late_s = self.late_s, 0.0
                    time.sleep(late_s + (len(command) + 8 + len(reply)) * _BYTE_S)
                    os.write(chip_end, reply)
        finally:
            os.close(chip_end)
            os.close(host_end)

    def _reply(self, command: bytes) -> bytes:
        if not self._awake or self.fault == "silent":
            return b""
        if self.fault == "zeros":
            return b"\x00\x00"
        self.commands.add(command[0])
        answer = self._answer(command[0], command[1:])
        frame = _frame(b"\x7f" if answer is None else bytes([0xD5, command[0] + 1]) + answer)
        return _ACK + (frame[:3] if self.fault == "half-frame" else frame)

    def _answer(self, code: int, data: bytes) -> bytes | None:
        if code == _DIAGNOSE:
            return data
        if code == _GET_FIRMWARE_VERSION:
            return b"\x32\x01\x06\x07"
        if code == _READ_REGISTER:
            # nfcpy takes a SENS_REQ still in the FIFO to mean that no tag answered.
            registers = (int.from_bytes(data[i : i + 2]) for i in range(0, len(data), 2))
            return bytes(_SENS_REQ if register == _FIFO_DATA else 0 for register in registers)
        if code == _IN_LIST_PASSIVE_TARGET:
            return self._find_tag() if data[1:2] == b"\x00" else b"\x00"
        if code == _IN_COMMUNICATE_THRU:
            return b"\x01"  # timeout: these tags have an id and no content
        if code in (_WRITE_REGISTER, _SET_PARAMETERS, _SAM_CONFIGURATION, _RF_CONFIGURATION):
            return b""
        return None

    def _find_tag(self) -> bytes:
        time.sleep(_RADIO_S)
        field = list(self._field.items())
        self.polls += 1
        if not field:
            return b"\x00"
        tag, sak = field[self.polls % len(field)]
        uid = bytes.fromhex(tag)
        return bytes([1, 1, 0x00, 0x04 if len(uid) == 4 else 0x44, sak, len(uid)]) + uid
