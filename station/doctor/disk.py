"""Whether a tap that has been signalled would survive a power cut."""

import os
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from station.doctor.finding import Finding
from station.doctor.machine import Machine
from station.journal import Journal

_FULL_MB = 10
_LOW_MB = 100
_IN_RAM = ("tmpfs", "ramfs")


def check_disk(folder: Path, machine: Machine) -> Iterator[Finding]:
    # Under sudo, making the folder here would leave one that the station's user cannot write.
    place = next(it for it in (folder, *folder.parents) if os.access(it, os.F_OK)).resolve()
    try:
        with tempfile.TemporaryFile(dir=place) as file:
            file.write(bytes(4096))
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        cure = "free some space, give it to this user, or choose another with --data"
        yield Finding("FAIL", "disk", f"cannot write in {place} ({error.strerror}); {cure}")
        return
    findings = list(_check_mount(place, machine))
    free_mb = shutil.disk_usage(place).free // 1_000_000
    if free_mb < _LOW_MB:
        words = f"only {free_mb} MB is free in {place}; delete something, such as old system logs"
        findings.append(Finding("FAIL" if free_mb < _FULL_MB else "warn", "disk", words))
    yield from findings or [Finding("ok", "disk", f"{place} takes writes; {free_mb:,} MB free")]


def _check_mount(place: Path, machine: Machine) -> Iterator[Finding]:
    kind, options = _mount(place, machine)
    upper = re.search(r"upperdir=([^,]+)", options)
    lost = f"{place} is in memory, so a power cut would lose the journal"
    if kind in _IN_RAM:
        yield Finding("FAIL", "disk", f"{lost}; choose a folder on the card with --data")
    elif kind == "overlay" and upper and _mount(Path(upper[1]), machine)[0] in _IN_RAM:
        cure = "put --data on a partition of its own, and set overlayroot=tmpfs:recurse=0"
        yield Finding("FAIL", "disk", f"{lost} (the root is read-only); {cure}")
    elif kind == "overlay":
        cure = "in a container, put --data on a volume"
        yield Finding("warn", "disk", f"{place} is on an overlay, which may not be kept; {cure}")


def _mount(place: Path, machine: Machine) -> tuple[str, str]:
    """The type and options of the file system that holds it. A later mount hides an earlier."""
    found, depth = ("", ""), 0
    for line in (machine.read("/proc/self/mounts") or "").splitlines():
        _, escaped, kind, options, *_ = line.split()
        point = Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), escaped))
        if place.is_relative_to(point) and len(point.parts) >= depth:
            found, depth = (kind, options), len(point.parts)
    return found


def check_journal(folder: Path) -> Iterator[Finding]:
    path = folder / "journal.db"
    if not os.access(path, os.F_OK):
        yield Finding("ok", "journal", f"none yet in {folder}; the station makes it")
        return
    if not os.access(path, os.R_OK | os.W_OK):
        yield Finding("FAIL", "journal", f"this user cannot write {path}; chown it, or change user")
        return
    try:
        with closing(sqlite3.connect(path)) as database:
            [verdict] = database.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict)
        with closing(Journal(path)) as journal:
            total, waiting = len(journal.everything()), len(journal.unconfirmed())
    except (sqlite3.Error, ValueError) as error:
        cause = str(error).partition("\n")[0]
        cure = "if it is damaged, stop the station, move it away and keep it: a new one is made"
        yield Finding("FAIL", "journal", f"cannot use {path} ({cause}); {cure}")
        return
    if waiting:
        cure = "run the station in the hub's reach, or carry them there with 'allout station log'"
        yield Finding("warn", "journal", f"{waiting} of {total} entries are unconfirmed; {cure}")
    else:
        yield Finding("ok", "journal", f"whole, and the hub has confirmed every entry ({total})")
