"""The folder through which `allout hub ingest` hands a file to the hub's one writer.

A stored format: a request may wait there across an upgrade.
"""

import time
import uuid
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from wire.files import own_subfolder, write_whole


class Request(BaseModel):
    name: str
    text: str
    boot: str
    uptime_ms: int
    wall_ms: int
    """This machine's clocks when the file was handed in."""
    exported_at: int | None = None
    trust_clock: bool = False
    dry_run: bool = False
    awaited: bool = False


class Answer(BaseModel):
    report: str
    refused: bool = False
    changes_board: bool = False


@dataclass(frozen=True)
class Slot:
    """One request's files."""

    request: Path

    @property
    def answer(self) -> Path:
        return self.request.with_suffix(".answer")

    @property
    def refused(self) -> Path:
        return self.request.with_suffix(".refused")


class Inbox:
    def __init__(self, data: Path) -> None:
        self._data = data

    def post(self, request: Request) -> Slot:
        folder = own_subfolder(self._data, "inbox")
        slot = Slot(folder / f"{time.time_ns()}-{uuid.uuid4().hex[:8]}.request")
        write_whole(slot.request, request.model_dump_json())
        return slot

    def waiting(self) -> list[Slot]:
        return [Slot(path) for path in sorted(self._data.glob("inbox/*.request"))]
