"""A station's journal as a text file, to be carried to the hub. A stored format: add fields with
defaults, and never rename.

It is ASCII, so no code page can harm it. Each line after the first is JSON and then a CRC-32 of
all the JSON so far, which finds the first line that was changed, lost or moved.
"""

import hmac
import json
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import Field, ValidationError

from wire.messages import Count, Entry, Id, Part, Uptime
from wire.refusal import Refusal, explain
from wire.topics import check_station_name

FORMAT = 1
LARGEST_BYTES = 100_000_000
_TITLE = "AllOut station log, format "
_AGAIN = "Copy it again, or export it again with 'allout station log'."

P = TypeVar("P", bound=Part)


class Head(Part):
    """Whose journal it is, and the clocks of the machine that exported it, at that moment."""

    station: str
    journal: Id
    entries: Count
    boot: Id
    uptime_ms: Uptime
    wall_ms: int
    battery_clock: bool | None = None
    seal: Annotated[str, Field(pattern="^[0-9a-f]{16}$")]
    """Tells this hub's door A from a neighbour's. It is no signature of the entries."""


class Record(Part):
    entry: Entry
    wall_ms: int


@dataclass(frozen=True)
class Export:
    head: Head
    records: Sequence[Record]


def seal(journal: str, password: str) -> str:
    return hmac.digest(password.encode(), f"allout log {journal}".encode(), "sha256").hex()[:16]


def write_export(export: Export) -> str:
    lines, check = [f"{_TITLE}{FORMAT}"], 0
    for part in (export.head, *export.records):
        body = json.dumps(part.model_dump(mode="json", exclude_none=True), separators=(",", ":"))
        check = zlib.crc32(body.encode(), check)
        lines.append(f"{body} {check:08x}")
    return "\n".join(lines) + "\n"


def read_export(text: str, name: str) -> Export:
    """`name` is the file's, for refusals."""
    lines = _checked_lines(text, name)
    number, body = next(lines, (1, ""))
    if not body:
        raise Refusal(f"{name} is cut short after its first line. {_AGAIN}")
    head = _parse(Head, body, f"{name}, line {number}")
    check_station_name(head.station)
    records: list[Record] = []
    for number, body in lines:
        record = _parse(Record, body, f"{name}, line {number}")
        if fault := _misfit(record.entry, head, records):
            raise Refusal(f"{name}, line {number}: {fault}. {_AGAIN}")
        records.append(record)
    if len(records) < head.entries:
        raise Refusal(
            f"{name} is cut short after line {number}: it has {len(records)} of its "
            f"{head.entries} entries. {_AGAIN}"
        )
    return Export(head, records)


def _checked_lines(text: str, name: str) -> Iterator[tuple[int, str]]:
    # Editors add blank lines and spaces, and DOS's copy command a Ctrl-Z.
    trimmed = (line.strip().strip("\x1a") for line in text.split("\n"))
    lines = ((number, line) for number, line in enumerate(trimmed, 1) if line)
    number, first = next(lines, (1, ""))
    if not (title := re.fullmatch(_TITLE + "([0-9]{1,9})", first)):
        raise Refusal(
            f"{name}, line {number}: this is not a station's log, which begins "
            f"'{_TITLE}{FORMAT}'. Make one with 'allout station log'."
        )
    if int(title[1]) > FORMAT:
        raise Refusal(f"{name} is from a newer AllOut (format {title[1]}). Upgrade this hub.")
    check = 0
    for number, line in lines:
        body, _, written = line.rpartition(" ")
        check = zlib.crc32(body.encode(), check)
        if not body or written != f"{check:08x}":
            raise Refusal(
                f"{name}, line {number}: it was changed or cut, or the line before it is "
                f"missing. {_AGAIN}"
            )
        yield number, body


def _parse(model: type[P], body: str, where: str) -> P:
    try:
        return model.model_validate_json(body)
    except ValidationError as error:
        raise Refusal(
            f"{where}: {explain(error)}. If the station is newer than this hub, upgrade the hub."
        ) from None


def _misfit(entry: Entry, head: Head, before: Sequence[Record]) -> str:
    if len(before) == head.entries:
        return f"there are more than the {head.entries} entries that it announces"
    if entry.journal != head.journal:
        return "the entry is from another journal"
    if before and entry.seq <= before[-1].entry.seq:
        return "the entry is out of order"
    if entry.boot == head.boot and entry.uptime_ms > head.uptime_ms:
        return "the entry is timed after the export"
    return ""
