"""Writes files whole, on its own thread, so that a slow card holds up no tap."""

import logging
import os
import threading
from pathlib import Path

_RETRY_S = 2

log = logging.getLogger(__name__)


class Shelf:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.ok = True
        self._waiting: dict[str, bytes] = {}
        self._wake = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="shelf", daemon=True)
        self._thread.start()

    def put(self, name: str, contents: bytes) -> None:
        self._waiting[name] = contents
        self._wake.set()

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join(timeout=2)

    def _run(self) -> None:
        last = False
        while not last:
            self._wake.wait(None if self.ok else _RETRY_S)
            self._wake.clear()
            last = self._closing
            written = [self._write(name) for name in list(self._waiting)]
            self.ok = all(written)

    def _write(self, name: str) -> bool:
        contents, new = self._waiting.pop(name), self.folder / f"{name}.new"
        try:
            new.touch(mode=0o600)
            with new.open("wb") as file:
                file.write(contents)
                file.flush()
                os.fsync(file.fileno())
            new.replace(self.folder / name)
        except OSError as error:
            if self.ok:
                log.error("cannot write %s (%s). Free some space.", new, error.strerror)
            self._waiting.setdefault(name, contents)
            return False
        return True
