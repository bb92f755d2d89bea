"""Entries that the hub has not confirmed yet.

The door never refuses: an entry that the journal cannot take goes to a spare journal in memory,
and is still sent. The caller is told, so that it signals a fault instead of success.
"""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from station.journal import Journal
from wire.messages import Entry, Receipt

_LONGEST_HOLD_S = 0.5

log = logging.getLogger(__name__)


class Outbox:
    def __init__(self, path: Path) -> None:
        self.on_entry: Callable[[Entry], None] = lambda _: None
        """Called with each new entry, in the journal's order."""
        self.disk_ok = True
        self._path = path
        self._lock = threading.Lock()
        self._spare = Journal(None)
        self._journal: Journal | None = None
        self._waiting: dict[tuple[str, int], Entry] = {}
        self._held_until: dict[str, float] = {}
        try:
            self._open()
        except (sqlite3.Error, ValueError) as error:
            self._failed(error)

    @property
    def position(self) -> tuple[str, int]:
        """The journal's id and its last sequence number."""
        journal = self._journal or self._spare
        return journal.id, journal.last_seq

    @property
    def backlog(self) -> int:
        return len(self._waiting)

    def add(self, boot: str, uptime_ms: int, pad: str = "", tag: str = "", **more: object) -> bool:
        """Queue a tap, or an entry of another `kind`, and say whether it is on disk."""
        with self._lock:
            try:
                entry = (self._journal or self._open()).append(boot, uptime_ms, pad, tag, **more)
                self.disk_ok = True
            except (sqlite3.Error, ValueError) as error:
                entry = self._spare.append(boot, uptime_ms, pad, tag, **more)
                self._failed(error)
            self._waiting[entry.key] = entry
            self.on_entry(entry)
            return self.disk_ok

    @contextmanager
    def holding(self, tag: str) -> Iterator[None]:
        """Keep a tag's entries back for a moment, so that they reach the hub together."""
        self._held_until[tag] = time.monotonic() + _LONGEST_HOLD_S
        try:
            yield
        finally:
            self._held_until.pop(tag, None)

    def waiting(self) -> list[Entry]:
        with self._lock:
            entries = list(self._waiting.values())
            held = {tag for tag, end in self._held_until.copy().items() if end > time.monotonic()}
        return [e for e in entries if getattr(e, "tag", "") not in held] if held else entries

    def confirm(self, receipts: Sequence[Receipt]) -> list[tuple[Entry, str]]:
        """Stop resending these. Return those that were waiting, with the hub's notes."""
        with self._lock:
            done = [
                (entry, receipt.note)
                for receipt in receipts
                if (entry := self._waiting.pop((receipt.journal, receipt.seq), None))
            ]
            if self._journal:
                try:
                    self._journal.confirm(e.seq for e, _ in done if e.journal == self._journal.id)
                except sqlite3.Error as error:
                    self._failed(error)  # they are sent again after a restart, which is harmless
            return done

    def look_up(self, query: Callable[[Journal], list[Entry]]) -> list[Entry]:
        with self._lock:
            try:
                return query(self._journal) if self._journal else []
            except (sqlite3.Error, ValueError) as error:
                self._failed(error)
                return []

    def send_again(self, entries: Iterable[Entry]) -> None:
        with self._lock:
            self._waiting = {entry.key: entry for entry in entries} | self._waiting

    def close(self) -> None:
        with self._lock:
            self._spare.close()
            if self._journal:
                self._journal.close()

    def _open(self) -> Journal:
        journal = Journal(self._path)
        self._waiting.update({entry.key: entry for entry in journal.unconfirmed()})
        self._journal = journal
        return journal

    def _failed(self, error: Exception) -> None:
        if self.disk_ok:
            log.error(
                "cannot use the journal %s (%s). Taps are still sent, but a restart would lose "
                "any that the hub has not confirmed. Free some space, or move a damaged file away.",
                self._path,
                error,
            )
        self.disk_ok = False
