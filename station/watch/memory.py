"""Keeps the watch in step with the hub, and on disk for a restart with no hub."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from station.outbox import Outbox
from station.watch.clocks import Watch
from station.watch.shelf import Shelf
from wire.documents import ROSTER, SCENE, Incoming, SceneDocument, version_of
from wire.messages import Entry, Held, Mark, Piece, Pulse
from wire.refusal import Refusal, explain

_ROSTER_FILE, _SCENE_FILE = "roster.json", "scene.json"
_DRIFTED_MS = 1000

T = TypeVar("T")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Saved:
    """A stored format: add fields with defaults, and never rename."""

    scene: SceneDocument
    run: str
    boot: str
    offset: int
    journal: str
    last_seq: int
    """Later entries were made after the scene came."""
    pending: tuple[int, ...]
    """Earlier ones that it may not take in."""


_SAVED = TypeAdapter(_Saved)


class Memory:
    """After it is built, only the network's thread calls it."""

    def __init__(self, door: str, boot: str, outbox: Outbox, shelf: Shelf) -> None:
        self.watch = Watch(door, boot, outbox.position[0])
        self.is_current = False
        """The hub has given a scene since the station started."""
        self._boot, self._outbox, self._shelf = boot, outbox, shelf
        self._roster, self._scenes = Incoming(), Incoming()
        self._scene: tuple[str, SceneDocument] | None = None
        self._saved: _Saved | None = None
        self._restore()
        outbox.on_entry = self.watch.note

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

    def follow(self, pulse: Pulse, offset: int) -> None:
        """Take up the scene that the latest pulse names, if it has come."""
        if not (self._scene and pulse.mark and pulse.scene == self._scene[0]):
            return
        scene, (journal, last_seq) = self._scene[1], self._outbox.position
        doubted = self.watch.in_doubt(scene, pulse.mark.run)
        older = self._outbox.look_up(lambda it: it.after(it.last_seq, doubted)) if doubted else []
        self._outbox.send_again(self.watch.adopt(scene, pulse.mark, offset, older))
        self.is_current = True
        # An entry that is on disk and not yet in the watch is still waiting, so none is missed.
        pending = {entry.key for entry in (*self._outbox.waiting(), *self.watch.pending)}
        seqs = tuple(sorted(seq for whose, seq in pending if whose == journal))
        self._save(_Saved(scene, pulse.mark.run, self._boot, offset, journal, last_seq, seqs))

    def _save(self, new: _Saved) -> None:
        old = self._saved
        drifted = old is None or abs(new.offset - old.offset) >= _DRIFTED_MS
        if old is None or drifted or replace(new, offset=old.offset) != old:
            self._saved = new
            self._shelf.put(_SCENE_FILE, _SAVED.dump_json(new, exclude_defaults=True).decode())

    def _restore(self) -> None:
        if found := _read(self._shelf.folder / _ROSTER_FILE, ROSTER):
            self._roster = Incoming(whole=found[0])
            self.watch.set_roster(found[1])
        entries = self._outbox.waiting()
        _, saved = _read(self._shelf.folder / _SCENE_FILE, _SAVED) or ("", None)
        if saved and saved.journal == self._outbox.position[0]:
            entries = self._outbox.look_up(lambda it: it.after(saved.last_seq, saved.pending))
            older = [entry for entry in entries if entry.seq <= saved.last_seq]
        else:
            entries, older = self._since_boot(entries), []
        if saved:
            offset = saved.offset if saved.boot == self._boot else None
            self.watch.adopt(saved.scene, Mark(run=saved.run, line=0), offset, older)
        for entry in entries[len(older) :]:
            self.watch.note(entry)
        self._outbox.send_again(entries)

    def _since_boot(self, unconfirmed: list[Entry]) -> list[Entry]:
        """With no scene to start from, anyone who went in since the boot may still be inside."""
        seqs = {entry.seq for entry in unconfirmed}
        everything = self._outbox.look_up(lambda it: it.after(0))
        return [entry for entry in everything if entry.boot == self._boot or entry.seq in seqs]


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
