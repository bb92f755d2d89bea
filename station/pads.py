"""A pad is a reader with a direction. Each polls on its own thread, so none stalls another."""

import logging
import threading
from collections.abc import Callable, Sequence
from typing import Literal, get_args

from station.presence import Presence
from station.readers import Reader, ReaderFault, make_reader
from wire.messages import MAX_READERS, Pad, ReaderHealth
from wire.refusal import Refusal
from wire.uptime import Uptime

DOWN_AFTER_MS = 2000
_HUNG_MS = 4000
_MOST_HUNG_THREADS = 8
_FAULTS_BEFORE_REOPENING = 3
_REOPEN_AFTER_S = 0.25
_SETTLING_POLLS = 4

PadName = Pad | Literal["door"]
OnTap = Callable[[PadName, str, int], None]

_PADS: dict[str, PadName] = {**{pad: pad for pad in get_args(Pad)}, "door": "door"}

log = logging.getLogger(__name__)


def parse_readers(specs: Sequence[str]) -> list[tuple[PadName, Reader]]:
    """Build a reader for each PAD=DRIVER:ADDRESS."""
    if not 0 < len(specs) <= MAX_READERS:
        raise Refusal(
            f"A station needs 1 to {MAX_READERS} readers. Add --reader in=pn532:/dev/ttyAMA0, "
            "or --reader in=stdin: to type tag ids."
        )
    devices: set[tuple[str, str]] = set()
    readers = []
    for spec in specs:
        pad, equals, device = spec.partition("=")
        driver, _, address = device.partition(":")
        if not equals or ":" in pad:
            raise Refusal(f"Write {spec!r} as PAD=DRIVER:ADDRESS, such as in=pn532:/dev/ttyAMA0.")
        if pad not in _PADS:
            raise Refusal(f"{spec}: there is no pad {pad!r}. Use {', '.join(_PADS)}.")
        if (driver, address) in devices:
            raise Refusal(f"{device} is given twice. Each pad needs a reader of its own.")
        devices.add((driver, address))
        readers.append((_PADS[pad], make_reader(device)))
    return readers


class PadWorker:
    def __init__(self, pad: PadName, reader: Reader, uptime: Uptime, on_tap: OnTap) -> None:
        self.answered = threading.Event()
        self._pad = pad
        self._reader = reader
        self._uptime = uptime
        self._on_tap = on_tap
        self._presence = Presence()
        self._answered_ms: int | None = None
        self._moved_ms = uptime.ms()
        self._problem = ""
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []
        """The last one polls. The others have hung, and end if they ever wake."""

    def start(self) -> None:
        thread = threading.Thread(target=self._run, name=f"pad-{self._pad}", daemon=True)
        self._threads, self._moved_ms = [*self._threads, thread], self._uptime.ms()
        thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._threads[-1].join(timeout=2)

    def tend(self) -> None:
        """Leave a thread that is stuck inside a driver, and reopen the reader from a new one."""
        if self._threads and self._uptime.ms() - self._moved_ms >= _HUNG_MS:
            *older, last = self._threads
            self._threads = [*(thread for thread in older if thread.is_alive()), last]
            if len(self._threads) < _MOST_HUNG_THREADS:
                self._problem = "the reader has hung; if this lasts, unplug it and plug it in again"
                self.start()

    def health(self) -> ReaderHealth:
        """Judged by the last good poll, so that a hung or crashed thread counts as down too."""
        answered = self._answered_ms
        if answered is not None and self._uptime.ms() - answered < DOWN_AFTER_MS:
            return ReaderHealth(pad=self._pad, ok=True)
        problem = self._problem or "the reader has stopped answering"
        return ReaderHealth(pad=self._pad, ok=False, problem=problem[-300:])

    def _is_mine(self) -> bool:
        mine = self._threads[-1] is threading.current_thread()
        if mine:
            self._moved_ms = self._uptime.ms()
        return mine

    def _run(self) -> None:
        if len(self._threads) > 1:
            self._close()
        while self._is_mine() and not self._stopping.is_set():
            try:
                self._reader.open()
                self._poll_until_broken()
            except ReaderFault as fault:
                self._problem = str(fault)
            except Exception as error:  # a driver's bug must not end the pad for the night
                log.exception("the %s pad failed; reopening it", self._pad)
                self._problem = f"an unexpected {type(error).__name__}"
            if self._is_mine():
                self._close()
            self._stopping.wait(_REOPEN_AFTER_S)

    def _close(self) -> None:
        self._reader.close()
        if self._pad != "out":
            self._presence.forget()

    def _poll_until_broken(self) -> None:
        # A tag that is there when the reader opens may have lain there since before its owner
        # went in again with another. Doubt lands on inside: it never counts as OUT.
        settling = _SETTLING_POLLS if self._pad in ("out", "door") and self._reader.repeats else 0
        faults = 0
        while self._is_mine() and not self._stopping.is_set():
            try:
                tag = self._reader.poll()
            except ReaderFault:
                faults += 1  # one timeout on a busy machine is normal
                if faults >= _FAULTS_BEFORE_REOPENING:
                    raise
                continue
            if not self._is_mine():
                return
            faults, now, pad = 0, self._uptime.ms(), self._pad
            fresh = self._presence.is_new(tag, now) or not self._reader.repeats
            if settling:
                settling, pad = settling - 1, "in"
                if self._pad == "out":
                    if tag is not None and fresh:
                        log.warning("NOT RECORDED: %s was on the OUT pad; lift it and tap", tag)
                    continue
            self._answered_ms, self._problem = now, ""
            self.answered.set()
            if tag is not None and fresh:
                self._on_tap(pad, tag, now)
