"""The officer at the keyboard and the tags on the reader, turned into steps of a walk."""

import os
import select
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack

from hub.roster.walk import Walk
from station.presence import Presence
from station.readers import Reader, ReaderFault
from wire.refusal import Refusal
from wire.tags import lengthen
from wire.uptime import Uptime

_HELP = "Tap each tag in turn. Or type s to skip, u to undo, q to stop or a tag's id, then Enter."
_KEPT = "What was enrolled is kept. Mend it, and run this again."
_MOST_FAULTS = 3
_SETTLING_POLLS = 4
_TOGETHER_MS = 300


class NotGiven(Refusal):
    """A read that is given to nobody. The walk goes on."""


class Pad:
    """A reader, from which only a tag that is freshly presented, and alone, counts."""

    def __init__(self, reader: Reader, uptime: Uptime) -> None:
        self.reader = reader
        self._uptime = uptime
        self._presence = Presence()
        self._settling = _SETTLING_POLLS
        self._seen_ms: int | None = None
        self._faults = 0
        self._misreads = reader.misreads

    def next_tag(self, known: Sequence[str]) -> str | None:
        try:
            tag = self.reader.poll()
        except ReaderFault:
            self._faults += 1  # one timeout on a busy machine is normal
            if self._faults >= _MOST_FAULTS:
                raise
            return None
        self._faults = 0
        if self.reader.repeats and not self._is_presented(tag):
            tag = None
        if tag is None and self._misreads != self.reader.misreads:
            self._misreads = self.reader.misreads
            raise NotGiven(
                "The reader sent something that is no id. Tap again, or check its format."
            )
        return tag and lengthen(tag, self.reader.low_bytes, known)

    def _is_presented(self, tag: str | None) -> bool:
        now, seen_ms = self._uptime.ms(), self._seen_ms
        self._seen_ms = now if tag else seen_ms
        self._settling -= 1
        if not self._presence.is_new(tag, now):
            return False
        if self._settling >= 0:
            raise NotGiven(f"{tag} was on the reader already. Lift it, and tap.")
        # Two on one key ring are read in turn, and the second is not the next member's.
        if seen_ms is not None and now - seen_ms < _TOGETHER_MS:
            raise NotGiven(f"{tag} came together with another tag. Tap one at a time.")
        return True


class Typed:
    """Lines from the keyboard, or from a reader that acts as one."""

    def __init__(self, descriptor: int = 0) -> None:
        self.ended = False
        self._descriptor = descriptor
        self._unread = b""

    def lines(self, wait: bool) -> list[str]:
        try:
            if self.ended or not select.select([self._descriptor], [], [], None if wait else 0)[0]:
                return []
            chunk = os.read(self._descriptor, 4096)
        except OSError:
            chunk = b""
        self.ended = not chunk
        *whole, self._unread = (self._unread + (chunk or b"\n")).split(b"\n")
        texts = (line.decode("utf-8-sig", errors="replace").strip() for line in whole)
        # Some readers end an id with two newlines, so an empty line must not mean "skip".
        return [text for text in texts if text]


def attend(
    walk: Walk, pad: Pad | None, typed: Typed, known: Sequence[str]
) -> Generator[str, None, None]:
    """Yield what to print, until the walk ends. With no pad, every id is typed."""
    with ExitStack() as cleanup:
        try:
            if pad:
                cleanup.callback(pad.reader.close)
                pad.reader.open()
            yield from (_HELP, _prompt(walk))
            for heard in _listen(pad, typed, known):
                if isinstance(heard, NotGiven):
                    yield f"  NOT DONE: {heard}"
                elif heard.lower() == "q":
                    return
                else:
                    yield f"  {_step(walk, heard)}"
                if walk.turn is None:
                    return
                yield _prompt(walk)
        except ReaderFault as fault:
            raise Refusal(f"{str(fault).rstrip('.')}. {_KEPT}") from None


def _listen(pad: Pad | None, typed: Typed, known: Sequence[str]) -> Iterator[str | NotGiven]:
    while pad or not typed.ended:
        try:
            tag = pad.next_tag(known) if pad else None
        except NotGiven as why:
            yield why
            continue
        lines = typed.lines(wait=pad is None)
        yield from lines
        if tag and lines:
            yield NotGiven(f"{tag} came as you typed, so whose it is is not sure. Tap it again.")
        elif tag:
            yield tag


def _step(walk: Walk, heard: str) -> str:
    try:
        step = {"s": walk.skip, "u": walk.undo}.get(heard.lower())
        return step() if step else walk.give(heard)
    except Refusal as refusal:
        return f"NOT DONE: {refusal}"


def _prompt(walk: Walk) -> str:
    return f"Next: {walk.turn}"
