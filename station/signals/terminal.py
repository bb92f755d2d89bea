"""The signals in words, for a station with no lights, and for its log."""

import queue
import threading
import time
from contextlib import suppress
from typing import TextIO

from station.status import Alarm, Kind, Status

_REPEAT_MS: dict[Kind, int] = {
    "evacuation": 2000,
    "emergency": 5000,
    "overdue": 5000,
    "fault": 60_000,
}
_BELLS: dict[Kind, int] = {"evacuation": 5, "emergency": 4, "overdue": 4, "fault": 3}


class Terminal:
    """Writes on its own thread, so a stuck terminal never holds up the next tap."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._shown = Status()
        self._said: dict[str, tuple[Alarm, int]] = {}
        self._lines: queue.Queue[str | None] = queue.Queue(maxsize=10_000)
        self._thread = threading.Thread(target=self._write, name="terminal", daemon=True)
        self._thread.start()

    def say(self, text: str, bells: int = 0) -> None:
        text = "".join(letter if letter.isprintable() else "?" for letter in text)
        bell = "\a" * bells if self._stream.isatty() else ""
        with suppress(queue.Full):
            self._lines.put_nowait(f"{time.strftime('%H:%M:%S')} {text}{bell}")

    def show(self, status: Status, now: int) -> None:
        """Say what has changed, and say again whatever is still sounding."""
        before, self._shown = self._shown, status
        for number, reader in enumerate(status.readers):
            if reader.ok and before.readers[number : number + 1] != (reader,):
                self.say(f"Reader '{reader.pad}' is ready")
        if status.in_reach != before.in_reach:
            lost = "Hub OUT OF REACH; taps are kept and sent later"
            self.say("Hub in reach" if status.in_reach else lost)
        if status.reading_out != before.reading_out:
            self.say(f"The door pad reads {'OUT for a moment' if status.reading_out else 'IN'}")
        if status.lent_pad != before.lent_pad:
            lent = f"ENROLLING on the '{status.lent_pad}' pad: its taps do NOT count"
            self.say(lent if status.lent_pad else "Enrolling has ended; taps count again")
        if before.evacuation and not status.evacuation:
            self.say("The evacuation has ended")
        self._show_alarms(status.alarms, now)

    def close(self) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(None)
        self._thread.join(timeout=1)

    def _show_alarms(self, alarms: tuple[Alarm, ...], now: int) -> None:
        said, self._said = self._said, {}
        for alarm in alarms:
            was, at = said.pop(alarm.cause, (None, 0))
            if alarm != was or (alarm.sounding and now - at >= _REPEAT_MS[alarm.kind]):
                at, quiet = now, "" if alarm.sounding else " (silenced)"
                self.say(alarm.text + quiet, _BELLS[alarm.kind] * alarm.sounding)
            self._said[alarm.cause] = alarm, at
        for alarm, _ in said.values():
            # These give way to a line of their own.
            if not (alarm.kind == "evacuation" or alarm.cause.startswith(("reader", "press"))):
                self.say(f"Cleared: {alarm.text}")

    def _write(self) -> None:
        while (line := self._lines.get()) is not None:
            with suppress(OSError, UnicodeError):
                print(line, file=self._stream, flush=True)
