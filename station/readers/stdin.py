"""Tag ids typed or piped in, one a line. Each line is one presentation."""

import logging
import os
import select

from station.readers import Reader, ReaderFault
from wire.refusal import Refusal
from wire.tags import parse_tag

_LONGEST_LINE = 4096

log = logging.getLogger(__name__)


class Stdin(Reader):
    repeats = False

    def __init__(self, address: str = "", descriptor: int = 0) -> None:
        if address:
            raise Refusal("stdin takes no address. Write it as PAD=stdin:")
        self._descriptor = descriptor
        self._unread = b""

    def open(self) -> None:
        """Standard input is open already."""

    def poll(self) -> str | None:
        if b"\n" not in self._unread:
            self._read()
        if b"\n" not in self._unread:
            return None
        line, _, self._unread = self._unread.partition(b"\n")
        text = line.decode("utf-8-sig", errors="replace").strip()
        try:
            return parse_tag(text) if text else None
        except ValueError as error:
            self.misreads += 1
            log.warning("NOT RECORDED: %s", error)
            return None

    def close(self) -> None:
        """Standard input is not ours to close."""

    def _read(self) -> None:
        try:
            if not select.select([self._descriptor], [], [], 0.2)[0]:
                return
            chunk = os.read(self._descriptor, _LONGEST_LINE)
        except OSError as error:
            raise ReaderFault(f"stdin: {error.strerror}") from error
        if not chunk and not self._unread:
            raise ReaderFault("stdin: the input has ended")
        self._unread += chunk
        if b"\n" not in self._unread and (not chunk or len(self._unread) > _LONGEST_LINE):
            self._unread += b"\n"
