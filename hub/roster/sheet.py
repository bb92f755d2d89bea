"""Reads a roster or apparatus CSV into checked rows."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hub.accountability.facts import UNKNOWN_PREFIX
from hub.roster.tags import check_enrollable
from wire.refusal import Refusal
from wire.settings import read_text
from wire.tags import parse_tag

_YES = ("yes", "y", "true", "1")
_NO = ("no", "n", "false", "0")
_HEADER_WITHIN = 10
_MOST_PROBLEMS = 10


@dataclass(frozen=True)
class SheetRow:
    line: int
    cells: dict[str, Any]
    """Only the columns that the file has. An empty cell is None."""


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    ignored: list[str]
    """Columns that mean nothing here, and are not stored."""


def _text(cell: str) -> str:
    if len(cell) > 120 or any(unicodedata.category(letter) == "Cc" for letter in cell):
        raise ValueError("use at most 120 characters, and no control codes")
    return cell


def _member_id(cell: str) -> str:
    if cell.startswith(UNKNOWN_PREFIX):
        raise ValueError(f"ids that start with {UNKNOWN_PREFIX!r} are kept for unknown tags")
    return _text(cell)


def _yes_or_no(cell: str) -> bool:
    if cell.lower() not in _YES + _NO:
        raise ValueError(f"{cell[:40]!r} is neither yes nor no")
    return cell.lower() in _YES


def _cylinder(cell: str) -> int:
    whole = re.fullmatch(r"([0-9]{1,3})(?:[.,]0+)?", cell)
    if not whole or not 5 <= int(whole[1]) <= 240:
        raise ValueError(f"{cell[:40]!r} is not a rating in minutes, such as 30, 45 or 60")
    return int(whole[1])


def _tags(cell: str) -> list[str]:
    tags = [parse_tag(part) for part in cell.split(";") if part.strip()]
    for tag in tags:
        check_enrollable(tag)
    return list(dict.fromkeys(tags))


Columns = dict[str, Callable[[str], object]]

_MEMBER: Columns = {
    "id": _member_id,
    "name": _text,
    "agency": _text,
    "unit": _text,
    "rank": _text,
    "interior": _yes_or_no,
    "cylinder": _cylinder,
    "tags": _tags,
}
_APPARATUS: Columns = {"unit": _text, "type": _text, "agency": _text, "tags": _tags}


def read_members(path: Path) -> Sheet:
    return _read(path, _MEMBER, ("id", "name"), "For a list of apparatus, add --apparatus.")


def read_apparatus(path: Path) -> Sheet:
    sheet = _read(path, _APPARATUS, ("unit",), "")
    if {"name", "interior"} <= set(sheet.ignored) or {"id", "name"} <= set(sheet.ignored):
        raise Refusal(f"{path} looks like a list of members. Import it without --apparatus.")
    return sheet


def refuse_rows(problems: list[str]) -> None:
    if problems:
        more = len(problems) - _MOST_PROBLEMS
        shown = [*problems[:_MOST_PROBLEMS], *([f"and {more} more"] if more > 0 else [])]
        raise Refusal("\n  ".join(["Nothing was imported. Mend these and try again:", *shown]))


def _read(path: Path, columns: Columns, required: tuple[str, ...], hint: str) -> Sheet:
    header, records = _find_header(path, required, hint)
    if twice := [name for name in columns if header.count(name) > 1]:
        raise Refusal(f"{path} has two {twice[0]!r} columns. Remove one.")
    width = max(position for position, name in enumerate(header) if name) + 1
    rows, problems = [], []
    for line, record in records:
        if not any(record) or [cell.lower() for cell in record] == header:
            continue
        if any(record[len(header) :]) or len(record) < width:
            problems.append(
                f"line {line}: {len(record)} cells, but the header has {width}; "
                "put quotes around a cell that holds the separator"
            )
            continue
        cells = {}
        for name, cell in zip(header, record, strict=False):
            try:
                if name in required and not cell:
                    raise ValueError("it is empty")
                if name in columns:
                    cells[name] = columns[name](cell) if cell else None
            except ValueError as error:
                problems.append(f"line {line}, column {name}: {error}")
        rows.append(SheetRow(line, cells))
    refuse_rows(problems)
    if not rows:
        raise Refusal(f"{path} has a header and no rows.")
    return Sheet(rows, [name for name in header if name and name not in columns])


def _find_header(
    path: Path, required: tuple[str, ...], hint: str
) -> tuple[list[str], Iterator[tuple[int, list[str]]]]:
    text = read_text(path)
    for separator in ",;\t|":
        records = _records(path, text, separator)
        try:
            for line, record in records:
                header = [cell.lower() for cell in record]
                if set(required) <= set(header):
                    return header, records
                if line >= _HEADER_WITHIN:
                    break
        except Refusal:
            continue  # quotes make no sense with this separator
    raise Refusal(f"{path} has no header row with {' and '.join(required)}. {hint}".strip())


def _records(path: Path, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for record in reader:
            cells = (unicodedata.normalize("NFC", " ".join(cell.split())) for cell in record)
            yield reader.line_num, list(cells)
    except csv.Error as error:
        raise Refusal(f"{path}, line {reader.line_num}: {error}. Check its quotes.") from None
