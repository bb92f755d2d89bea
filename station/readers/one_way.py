"""Readers that talk and never listen. Nothing can be asked of one, so only its port is watched."""

import logging
from abc import abstractmethod
from collections import deque
from time import monotonic
from typing import Protocol

from station.readers import Reader, ReaderFault

_POLL_S = 0.15
_LONGEST_DRAIN_S = 1.0

log = logging.getLogger(__name__)


class Source(Protocol):
    def read(self) -> list[tuple[str, float]]:
        """Wait about 50 ms for text, and say when it was sent. Raise ReaderFault if it has gone.

        Empty text says that nothing had been sent by that time.
        """

    def close(self) -> None: ...


class Parser(Protocol):
    def feed(self, text: str, now: float) -> list[str]: ...


class OneWay(Reader):
    def __init__(self, path: str) -> None:
        self._path = path
        # Made anew at each opening, so that nothing from before a fault joins what follows it.
        self._opened: tuple[Source, Parser, deque[str]] | None = None

    @abstractmethod
    def _source(self) -> Source: ...

    @abstractmethod
    def _parser(self) -> Parser: ...

    def open(self) -> None:
        self.close()
        self._opened = self._source(), self._parser(), deque()

    def poll(self) -> str | None:
        if self._opened is None:
            raise ReaderFault(f"{self._path}: not open; it will be opened again")
        source, parser, tags = self._opened
        # Returning at each stray byte would use up the polls for which an OUT pad is wary.
        until = monotonic() + _POLL_S
        while not tags and monotonic() < until:
            for text, sent in source.read():
                for tag in parser.feed(text, sent):
                    if not (self.repeats and tag in tags):
                        tags.append(tag)
        return tags.popleft() if tags else None

    def close(self) -> None:
        opened, self._opened = self._opened, None
        if opened:
            opened[0].close()

    def _warn(self, caution: str) -> None:
        self.caution = caution
        if caution:
            log.warning("%s", caution)

    def _misread(self, problem: str) -> None:
        self.misreads += 1
        log.warning("NOT RECORDED: %s: %s", self._path, problem)

    def _drained(self, source: Source) -> Source:
        """Pass over a line that was under way at opening, whose end could pass for an id."""
        until, passed = monotonic() + _LONGEST_DRAIN_S, ""
        try:
            # Only silence gives empty text alone: a key's release gives nothing at all.
            while monotonic() < until and (texts := [text for text, _ in source.read()]) != [""]:
                passed += "".join(texts)
        except ReaderFault:
            source.close()
            raise
        if passed.strip():
            self._misread("a tag was read while the reader was being opened; tap again")
        return source
