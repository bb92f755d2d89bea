"""Every tap at this station, on disk. Confirmed taps are kept as the door's own record."""

import sqlite3
import time
import uuid
from collections.abc import Iterable
from pathlib import Path

from wire.messages import Pad, Tap

FORMAT = 1
_SCHEMA = """
BEGIN IMMEDIATE;
CREATE TABLE journal (id TEXT NOT NULL);
CREATE TABLE taps (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    boot TEXT NOT NULL,
    uptime_ms INTEGER NOT NULL,
    wall_ms INTEGER NOT NULL,  -- for a person reading the file; never used to place a tap
    pad TEXT NOT NULL,
    tag TEXT NOT NULL,
    confirmed INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX unconfirmed ON taps (seq) WHERE NOT confirmed;
INSERT INTO journal VALUES ('{id}');
PRAGMA user_version = {format};
COMMIT;
"""


class Journal:
    """Not thread-safe: the outbox takes turns. Any method may raise sqlite3.Error."""

    def __init__(self, path: Path | None) -> None:
        """With no path, the journal lives in memory."""
        self._db = sqlite3.connect(path or ":memory:", timeout=0.5, check_same_thread=False)
        try:
            self._prepare()
            self.id: str = self._one("SELECT id FROM journal")
            self.last_seq: int = int(self._one("SELECT coalesce(max(seq), 0) FROM taps"))
        except sqlite3.Error:
            self._db.close()
            raise

    def append(self, boot: str, uptime_ms: int, pad: Pad, tag: str) -> Tap:
        """Return only once the tap would survive a power cut."""
        with self._db:
            row = self._db.execute(
                "INSERT INTO taps (boot, uptime_ms, wall_ms, pad, tag) VALUES (?, ?, ?, ?, ?)",
                (boot, uptime_ms, time.time_ns() // 1_000_000, pad, tag),
            )
        seq = self.last_seq = row.lastrowid or 0
        return Tap(journal=self.id, seq=seq, boot=boot, uptime_ms=uptime_ms, pad=pad, tag=tag)

    def unconfirmed(self) -> list[Tap]:
        rows = self._db.execute(
            "SELECT seq, boot, uptime_ms, pad, tag FROM taps WHERE NOT confirmed ORDER BY seq"
        )
        return [
            Tap(journal=self.id, seq=seq, boot=boot, uptime_ms=uptime_ms, pad=pad, tag=tag)
            for seq, boot, uptime_ms, pad, tag in rows
        ]

    def confirm(self, seqs: Iterable[int]) -> None:
        with self._db:
            self._db.executemany(
                "UPDATE taps SET confirmed = 1 WHERE seq = ?", [(seq,) for seq in seqs]
            )

    def close(self) -> None:
        self._db.close()

    def _prepare(self) -> None:
        found = int(self._one("PRAGMA user_version"))
        if found > FORMAT:
            raise sqlite3.DatabaseError(f"written by a newer AllOut (format {found}); upgrade")
        self._db.execute("PRAGMA journal_mode = WAL")
        self._db.execute("PRAGMA synchronous = FULL")
        if found == 0:
            self._db.executescript(_SCHEMA.format(id=uuid.uuid4().hex, format=FORMAT))

    def _one(self, query: str) -> str:
        row = self._db.execute(query).fetchone()
        if row is None:
            raise sqlite3.DatabaseError("the journal has lost its id")
        return str(row[0])
