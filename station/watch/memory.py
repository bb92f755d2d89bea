"""Keeps the watch in step with the hub, and on disk for a restart with no hub."""

import logging
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from station.contact import Heard
from station.outbox import Outbox
from station.watch.clocks import Told
from station.watch.shelf import Shelf
from station.watch.watch import Watch
from wire.documents import ROSTER, SCENE, Incoming, SceneDocument, version_of
from wire.messages import Entry, Held, Mark, Piece
from wire.refusal import Refusal, explain
from wire.uptime import Uptime

_ROSTER_FILE, _SCENE_FILE = "roster.json", "scene.json"
_DRIFTED_MS = 1000
_SAVE_EVERY_MS = 600_000
_LATELY_MS = 6 * 3_600_000
_OWN_RECORD = "the door's own record"

T = TypeVar("T")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Saved:
    """A stored format: add fields with defaults, and never rename."""

    scene: SceneDocument
    log: str
    line: int
    boot: str
    offset: int
    at_ms: int
    journal: str
    last_seq: int
    """Later entries were made after the scene came."""
    pending: tuple[int, ...]
    """Earlier ones that it may not take in."""
    taps: dict[int, str]


_SAVED = TypeAdapter(_Saved)


class Memory:
    """After it is built, only the network's thread calls it."""

    def __init__(self, door: str, uptime: Uptime, outbox: Outbox, shelf: Shelf) -> None:
        self.watch = Watch(door, uptime.boot)
        self.is_current = False
        """The hub has given a scene since the station started."""
        self.has_forgotten = False
        """What it knew was kept in a file that is damaged."""
        self._door, self._uptime, self._outbox, self._shelf = door, uptime, outbox, shelf
        self._roster, self._scenes = Incoming(), Incoming()
        self._scene: tuple[str, SceneDocument] | None = None
        self._mark: Mark | None = None
        self._saved: _Saved | None = None
        self._restore()
        outbox.on_entry, outbox.on_found = self.watch.note, self.watch.recall

    @property
    def held(self) -> tuple[Held, Held]:
        """Of the roster, and of the scene."""
        return self._roster.held, self._scenes.held

    def add(self, piece: Piece) -> None:
        try:
            if piece.document == "roster" and (text := self._roster.add(piece)):
                self.watch.set_roster(ROSTER.validate_json(text))
                self._shelf.put(_ROSTER_FILE, text)
            elif piece.document == "scene" and (text := self._scenes.add(piece)):
                self._scene = piece.version, SCENE.validate_json(text)
        except ValidationError as error:
            raise Refusal(f"the hub's {piece.document}: {explain(error)}") from None

    def follow(self, heard: Heard) -> None:
        """Take up the scene that the latest pulse names, if it has come."""
        mark = heard.pulse.mark
        if not (self._scene and mark and heard.pulse.scene == self._scene[0]):
            return
        has_lost = self._mark is not None and not mark.follows(self._mark)
        self._outbox.send_again(self.watch.unconfirm(mark, has_lost))
        if has_lost:
            self._remind_hub()
        # Read first: every entry up to here is in the watch by now.
        position = self._outbox.position
        self.watch.adopt(Told(self._scene[1], heard.offset, heard.at_ms), mark)
        self._mark, self.is_current, self.has_forgotten = mark, True, False
        self._save(self._scene[1], mark, heard, *position)

    def _remind_hub(self) -> None:
        """It has lost its log, or part of it. Tell it whom we have inside before believing it."""
        watch, boot = self.watch, self._uptime.boot
        for clock in watch.clocks:
            if clock.ours and clock.entries:
                name = watch.directory.person(clock.member, clock.name).name[:120]
                who = {"member": clock.member, "name": name, "officer": _OWN_RECORD}
                at = max(0, clock.entered_ms or 0)
                self._outbox.add(boot, at, "in", kind="by_hand", recalled=True, **who)
        ours = re.compile(rf"Door {re.escape(self._door)}( \(\d+\))?")
        if any(it.kind == "mayday" and ours.fullmatch(it.subject) for it in watch.emergencies):
            self._outbox.add(boot, self._uptime.ms(), kind="mayday")

    def _save(
        self, scene: SceneDocument, mark: Mark, heard: Heard, journal: str, last_seq: int
    ) -> None:
        new = _Saved(
            *(scene, mark.log, mark.line, self._uptime.boot, heard.offset, heard.at_ms),
            journal=journal,
            last_seq=last_seq,
            pending=tuple(seq for whose, seq in self.watch.pending if whose == journal),
            taps={seq: tag for (whose, seq), tag in self.watch.taps.items() if whose == journal},
        )
        old = self._saved
        if (
            old is None
            or replace(new, line=old.line, offset=old.offset, at_ms=old.at_ms) != old
            or abs(new.offset - old.offset) >= _DRIFTED_MS
            or new.at_ms - old.at_ms >= _SAVE_EVERY_MS
        ):
            self._saved = new
            self._shelf.put(_SCENE_FILE, _SAVED.dump_json(new, exclude_defaults=True).decode())

    def _restore(self) -> None:
        folder, watch = self._shelf.folder, self.watch
        if found := _read(folder / _ROSTER_FILE, ROSTER):
            self._roster = Incoming(whole=found[0])
            watch.set_roster(found[1])
        _, saved = _read(folder / _SCENE_FILE, _SAVED) or ("", None)
        self.has_forgotten = saved is None and (folder / _SCENE_FILE).exists()
        if saved:
            self._mark = Mark(log=saved.log, line=saved.line)
            watch.taps = {(saved.journal, seq): tag for seq, tag in saved.taps.items()}
            offset = saved.offset if saved.boot == self._uptime.boot else None
            watch.adopt(Told(saved.scene, offset, saved.at_ms), self._mark)
        if saved and saved.journal == self._outbox.position[0]:
            entries = self._outbox.look_up(lambda it: it.after(saved.last_seq, saved.pending))
            older = [entry for entry in entries if entry.seq <= saved.last_seq]
        else:
            entries, older = self._lately(), []
        watch.recall(older)
        for entry in entries[len(older) :]:
            watch.note(entry)
        self._outbox.send_again(entries)

    def _lately(self) -> list[Entry]:
        """With no scene to start from, anyone who went in lately may still be inside."""
        unconfirmed = {entry.key for entry in self._outbox.waiting()}
        boot, since = self._uptime.boot, self._uptime.ms() - _LATELY_MS
        return [
            entry
            for entry in self._outbox.look_up(lambda it: it.after(0))
            if entry.key in unconfirmed
            or (entry.boot == boot and entry.uptime_ms >= since and entry.kind != "mayday")
        ]


def _read(path: Path, shape: TypeAdapter[T]) -> tuple[str, T] | None:
    """A file's version and contents."""
    try:
        text = path.read_text("utf-8")
        return version_of(text), shape.validate_json(text)
    except FileNotFoundError:
        return None
    except (OSError, ValueError):
        log.error("cannot read %s; going on without it until the hub sends another", path)
        return None
