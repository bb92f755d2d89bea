"""A pad is a reader with a direction. Each polls on its own thread, so none stalls another."""

import logging
import threading
from collections.abc import Callable, Sequence
from typing import get_args

from station.presence import Presence
from station.readers import DRIVERS, Reader, ReaderFault
from wire.messages import MAX_READERS, Pad, ReaderHealth
from wire.refusal import Refusal
from wire.uptime import Uptime

DOWN_AFTER_MS = 2000
_FAULTS_BEFORE_REOPENING = 3
_REOPEN_AFTER_S = 0.25
_SETTLING_POLLS = 4

OnTap = Callable[[Pad, str, int], None]

log = logging.getLogger(__name__)


def parse_readers(specs: Sequence[str]) -> list[tuple[Pad, Reader]]:
    """Build a reader for each PAD=DRIVER:ADDRESS."""
    if not 0 < len(specs) <= MAX_READERS:
        raise Refusal(
            f"A station needs 1 to {MAX_READERS} readers. Add --reader in=pn532:/dev/ttyAMA0, "
            "or --reader in=stdin: to type tag ids."
        )
    pads: dict[str, Pad] = {pad: pad for pad in get_args(Pad)}
    devices: set[tuple[str, str]] = set()
    readers = []
    for spec in specs:
        pad, equals, device = spec.partition("=")
        driver, _, address = device.partition(":")
        if not equals:
            raise Refusal(f"Write {spec!r} as PAD=DRIVER:ADDRESS, such as in=pn532:/dev/ttyAMA0.")
        if pad not in pads:
            raise Refusal(f"{spec}: there is no pad {pad!r}. Use {', '.join(pads)}.")
        if driver not in DRIVERS:
            raise Refusal(f"{spec}: there is no driver {driver!r}. Use {', '.join(DRIVERS)}.")
        if (driver, address) in devices:
            raise Refusal(f"{device} is given twice. Each pad needs a reader of its own.")
        devices.add((driver, address))
        readers.append((pads[pad], DRIVERS[driver](address)))
    return readers


class PadWorker:
    def __init__(self, pad: Pad, reader: Reader, uptime: Uptime, on_tap: OnTap) -> None:
        self.answered = threading.Event()
        self._pad = pad
        self._reader = reader
        self._uptime = uptime
        self._on_tap = on_tap
        self._presence = Presence()
        self._answered_ms: int | None = None
        self._problem = ""
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"pad-{pad}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=2)

    def health(self) -> ReaderHealth:
        """Judged by the last good poll, so that a hung or crashed thread counts as down too."""
        answered = self._answered_ms
        if answered is not None and self._uptime.ms() - answered < DOWN_AFTER_MS:
            return ReaderHealth(pad=self._pad, ok=True)
        problem = self._problem or "the reader has stopped answering"
        return ReaderHealth(pad=self._pad, ok=False, problem=problem[-300:])

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._reader.open()
                self._poll_until_broken()
            except ReaderFault as fault:
                self._problem = str(fault)
            except Exception as error:  # a driver's bug must not end the pad for the night
                log.exception("the %s pad failed; reopening it", self._pad)
                self._problem = f"an unexpected {type(error).__name__}"
            finally:
                self._reader.close()
            if self._pad != "out":
                self._presence.forget()
            self._stopping.wait(_REOPEN_AFTER_S)

    def _poll_until_broken(self) -> None:
        # A tag that is there when the reader opens may have lain there since before its owner
        # went in again with another. Doubt lands on inside: it counts on any pad but OUT.
        settling = _SETTLING_POLLS if self._pad == "out" and self._reader.repeats else 0
        faults = 0
        while not self._stopping.is_set():
            try:
                tag = self._reader.poll()
            except ReaderFault:
                faults += 1  # one timeout on a busy machine is normal
                if faults >= _FAULTS_BEFORE_REOPENING:
                    raise
                continue
            faults = 0
            now = self._uptime.ms()
            fresh = self._presence.is_new(tag, now) or not self._reader.repeats
            if settling:
                settling -= 1
                if tag is not None and fresh:
                    log.warning("NOT RECORDED: %s was on the OUT pad already; lift it and tap", tag)
                continue
            self._answered_ms, self._problem = now, ""
            self.answered.set()
            if tag is not None and fresh:
                self._on_tap(self._pad, tag, now)
