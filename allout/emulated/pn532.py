"""A PN532 in serial mode: enough of its host protocol for nfcpy to find, read and write tags.

Replies take as long as their bytes would at 115,200 baud, plus an estimate for the radio.
"""

import os
import select
import threading
import time
import tty
from pathlib import Path
from typing import Literal, Self

from allout.emulated.chip import Chip

Fault = Literal["silent", "zeros", "half-frame", "only-acks", "unplug-mid-frame"]

_ACK = b"\x00\x00\xff\x00\xff\x00"
_START = b"\x00\xff"
_BYTE_S = 10 / 115_200
_POLLS_PER_TAP = 3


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


class EmulatedPn532(Chip):
    """Open `link` with the pn532 driver. It stays valid when the chip is plugged in again."""

    def __init__(self, link: Path, real_time: bool = True) -> None:
        super().__init__(real_time)
        self.link = link
        self.fault: Fault | None = None
        self.late_s = 0.0
        """Holds back the next reply, once, as a busy machine or a USB adapter does."""
        self.resets = 0
        self._in_reset = False
        self._pty = ""
        self._awake = False
        self._unplugged = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> Self:
        self.plug_in()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug_in(self) -> None:
        """It comes back under another name, as a USB adapter does."""
        chip_end, host_end = os.openpty()
        if os.ttyname(host_end) == self._pty:
            taken, (chip_end, host_end) = (chip_end, host_end), os.openpty()
            for end in taken:
                os.close(end)
        tty.setraw(host_end)
        self._pty = os.ttyname(host_end)
        self.link.symlink_to(self._pty)
        self._awake = False
        self._unplugged.clear()
        self._thread = threading.Thread(target=self._serve, args=(chip_end, host_end), daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        self.link.unlink(missing_ok=True)
        self._unplugged.set()
        if self._thread:
            self._thread.join()

    def set_reset_line(self, high: bool) -> None:
        """The chip is dead while the line is low. As it rises, the chip starts afresh, asleep."""
        if high and self._in_reset:
            self.fault, self._awake = None, False
            self.resets += 1
        self._in_reset = not high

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
                    if late_s:
                        time.sleep(late_s)
                    self.spend((len(command) + 8 + len(reply)) * _BYTE_S)
                    os.write(chip_end, reply)
                    if self.fault == "unplug-mid-frame" and reply[-1:] == _START[1:]:
                        self.fault = None
                        self.link.unlink(missing_ok=True)
                        return
        finally:
            os.close(chip_end)
            os.close(host_end)

    def _reply(self, command: bytes) -> bytes:
        fault = self.fault
        if not self._awake or self._in_reset or fault == "silent":
            return b""
        if fault == "zeros":
            return b"\x00\x00"
        if fault == "only-acks":
            return _ACK
        answer = self.answer(command[0], command[1:])
        frame = _frame(b"\x7f" if answer is None else bytes([0xD5, command[0] + 1]) + answer)
        return _ACK + (frame[:3] if fault in ("half-frame", "unplug-mid-frame") else frame)
