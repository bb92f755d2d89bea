"""What the person at the door is told, on the terminal."""

import queue
import threading
import time
from contextlib import suppress
from typing import TextIO

from wire.messages import Pad, ReaderHealth, Tap
from wire.tags import is_cut_short


class Signals:
    """Writes on its own thread, so a stuck terminal never holds up the next tap."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._lines: queue.Queue[str | None] = queue.Queue(maxsize=10_000)
        self._thread = threading.Thread(target=self._write, name="signals", daemon=True)
        self._thread.start()

    def recorded(self, pad: Pad, tag: str) -> None:
        flag = "  (id cut short: it may not be unique; tap again)" if is_cut_short(tag) else ""
        self._say(f"{pad.upper():<8} {tag}{flag}", bells=1)

    def not_on_disk(self, pad: Pad, tag: str) -> None:
        self._say(f"FAULT    {tag} on {pad} is NOT on disk; tell the officer", bells=3)

    def not_a_tag(self, tag: str) -> None:
        self._say(f"ERROR    {tag} is a phone's random id, NOT RECORDED; use your tag", bells=3)

    def confirmed(self, tap: Tap, note: str) -> None:
        self._say(f"  hub has tap {tap.seq}" + (f": {note}" if note else ""))

    def reader(self, health: ReaderHealth) -> None:
        if health.ok:
            self._say(f"Reader '{health.pad}' is ready")
        else:
            self._say(f"FAULT    reader '{health.pad}' is down: {health.problem}", bells=3)

    def hub(self, in_reach: bool) -> None:
        self._say("Hub in reach" if in_reach else "Hub OUT OF REACH; taps are kept and sent later")

    def evacuation(self, in_force: bool) -> None:
        if in_force:
            self._say("EVACUATE EVACUATE EVACUATE: everyone out, then tap OUT", bells=5)
        else:
            self._say("The evacuation has ended")

    def close(self) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(None)
        self._thread.join(timeout=1)

    def _say(self, text: str, bells: int = 0) -> None:
        text = "".join(letter if letter.isprintable() else "?" for letter in text)
        bell = "\a" * bells if self._terminal.isatty() else ""
        with suppress(queue.Full):
            self._lines.put_nowait(f"{time.strftime('%H:%M:%S')} {text}{bell}")

    def _write(self) -> None:
        while (line := self._lines.get()) is not None:
            with suppress(OSError, UnicodeError):
                print(line, file=self._terminal, flush=True)
