"""Taps that the hub has not confirmed yet.

The door never refuses: a tap that the journal cannot take goes to a spare journal in memory,
and is still sent. The caller is told, so that it signals a fault instead of success.
"""

import logging
import sqlite3
import threading
from collections.abc import Sequence
from pathlib import Path

from station.journal import Journal
from wire.messages import Entry, Pad, Receipt

log = logging.getLogger(__name__)


class Outbox:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self._spare = Journal(None)
        self._journal: Journal | None = None
        self._waiting: dict[tuple[str, int], Entry] = {}
        self.disk_ok = True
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

    def add(self, boot: str, uptime_ms: int, pad: Pad, tag: str) -> bool:
        """Queue a tap, and say whether it is on disk."""
        with self._lock:
            try:
                tap = (self._journal or self._open()).append(boot, uptime_ms, pad, tag)
                self.disk_ok = True
            except (sqlite3.Error, ValueError) as error:
                self._failed(error)
                tap = self._spare.append(boot, uptime_ms, pad, tag)
            self._waiting[tap.journal, tap.seq] = tap
            return self.disk_ok

    def waiting(self) -> list[Entry]:
        with self._lock:
            return list(self._waiting.values())

    def confirm(self, receipts: Sequence[Receipt]) -> list[tuple[Entry, str]]:
        """Stop resending these taps. Return those that were waiting, with the hub's notes."""
        with self._lock:
            done = [
                (tap, receipt.note)
                for receipt in receipts
                if (tap := self._waiting.pop((receipt.journal, receipt.seq), None))
            ]
            if self._journal:
                try:
                    self._journal.confirm(t.seq for t, _ in done if t.journal == self._journal.id)
                except sqlite3.Error as error:
                    self._failed(error)  # they are sent again after a restart, which is harmless
            return done

    def close(self) -> None:
        with self._lock:
            self._spare.close()
            if self._journal:
                self._journal.close()

    def _open(self) -> Journal:
        journal = Journal(self._path)
        self._waiting.update({(tap.journal, tap.seq): tap for tap in journal.unconfirmed()})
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
