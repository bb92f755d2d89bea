"""Writes the journal to a file for a hub that this door cannot reach. It confirms nothing."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from station.doctor.machine import Machine
from station.journal import Journal
from wire.export import Export, Head, Record, seal, write_export
from wire.files import write_whole
from wire.refusal import Refusal
from wire.settings import StationSettings
from wire.uptime import SystemUptime


def export_journal(settings: StationSettings, folder: Path, out: Path, after: int = 0) -> Export:
    journal, records = _read(folder / "journal.db", after)
    uptime = SystemUptime()  # read after the entries, so that none is later than the export
    head = Head(
        station=settings.name,
        journal=journal,
        entries=len(records),
        boot=uptime.boot,
        uptime_ms=uptime.ms(),
        wall_ms=time.time_ns() // 1_000_000,
        battery_clock=Machine().battery_clock,
        seal=seal(journal, settings.password),
    )
    export = Export(head, records)
    text = write_export(export)
    try:
        _spare_other_files(out, text)
        write_whole(out, text)
    except OSError as error:
        raise Refusal(f"Cannot write {out} ({error.strerror}). Choose another --out.") from None
    return export


def _read(path: Path, after: int) -> tuple[str, list[Record]]:
    try:
        path.stat()  # opening would create one
        with closing(Journal(path)) as journal:
            everything = journal.everything()
    except OSError as error:
        raise Refusal(
            f"Cannot read {path} ({error.strerror}). Give the station's --data, as its user."
        ) from None
    except (sqlite3.Error, ValueError) as error:
        cause = str(error).partition("\n")[0]
        raise Refusal(f"Cannot read {path} ({cause}). Run 'allout station doctor'.") from None
    return journal.id, [Record(entry=e, wall_ms=wall) for e, wall in everything if e.seq > after]


def _spare_other_files(out: Path, text: str) -> None:
    """A slip must not replace the journal or station.toml, nor another door's export."""
    if not out.exists():
        return
    whose = text.partition(',"entries"')[0].encode()
    if out.is_file():
        with out.open("rb") as file:
            if file.read(len(whose)) in (whose, b""):
                return
    raise Refusal(f"{out} exists, and is not an export of this journal. Choose another --out.")
