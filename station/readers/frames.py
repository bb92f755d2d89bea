"""Finds ids in the frames that 125 kHz modules send. No I/O: times are passed in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import xor

_PAUSE_S = 0.3


@dataclass(frozen=True)
class Framing:
    start: bytes
    end: bytes
    checksum: bool
    confirm_within_s: float | None
    """A module that repeats itself also makes good frames out of noise, but not the same twice."""

    @property
    def pattern(self) -> bytes:
        return b"%b([0-9A-Fa-f]{%d})%b" % (self.start, 12 if self.checksum else 10, self.end)


RDM6300 = Framing(b"\x02", b"\x03", checksum=True, confirm_within_s=0.5)
ID12 = Framing(b"\x02", b"\r\n\x03", checksum=True, confirm_within_s=None)
PARALLAX = Framing(b"\n", b"\r", checksum=False, confirm_within_s=1.0)
_LONGEST_FRAME = 16


class Frames:
    def __init__(self, framings: tuple[Framing, ...], misread: Callable[[str], None]) -> None:
        self._framings = framings
        self._misread = misread
        self._pattern = re.compile(b"|".join(framing.pattern for framing in framings))
        self._unread = b""
        self._heard = 0.0
        self._any_good = False
        self._seen: dict[str, float] = {}

    def feed(self, text: str, now: float) -> list[str]:
        # Only silence that was listened to ends a frame: bytes that are late may have been kept
        # waiting by a busy computer, and the next frame's start byte parts it from this one anyway.
        if text:
            self._heard = now
        elif now - self._heard > _PAUSE_S:
            self._pause()
        self._unread += text.encode("latin-1")
        tags = []
        while frame := self._pattern.search(self._unread):
            group = frame.lastindex or 1
            framing, body = self._framings[group - 1], bytes.fromhex(frame[group].decode())
            if framing.checksum and reduce(xor, body):
                self._unread = self._unread[frame.start() + 1 :]
                continue
            self._unread, self._any_good = self._unread[frame.end() :], True
            tag = body[:5].hex().upper()
            if any(body) and self._confirmed(tag, framing.confirm_within_s, now):
                tags.append(tag)
        self._unread = self._unread[-_LONGEST_FRAME:]
        return tags

    def _pause(self) -> None:
        # A stray byte or two is what a module sends as it powers up, and is nobody's tap.
        if len(self._unread) > 2 and not self._any_good:
            self._misread(
                f"{self._unread.hex(' ')} is no whole frame; "
                "if this happens at each tap, check the wiring and the choice of driver"
            )
        self._unread, self._any_good = b"", False

    def _confirmed(self, tag: str, within_s: float | None, now: float) -> bool:
        if within_s is None:
            return True
        self._seen = {seen: at for seen, at in self._seen.items() if now - at <= within_s}
        again = tag in self._seen
        self._seen[tag] = now
        return again
