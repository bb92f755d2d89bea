"""A PN532 on a serial port. This is the only file that touches nfcpy's internals.

nfcpy's own way in is not used, for three reasons. Its `connect()` loop sleeps between polls,
misses most quick taps and hides I/O errors. Its path syntax cannot name a link such as
/dev/serial/by-id/... And it moves the chip to 921,600 baud at open and powers it down at close,
either of which can leave a chip that does not answer the next program.
"""

import errno
import logging
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import nfc.clf
import serial
from nfc.clf import pn532, transport

from station.readers import Reader, ReaderFault
from wire.refusal import Refusal

_BAUD = 115_200
_ID_BYTES = (4, 7, 10)
# A sleeping chip wakes on 55 55 and needs the time of the zeros before it hears a command.
_WAKE = b"\x55\x55" + bytes(14)
# The reply to a failed poll may still be on its way. Taken for the next command's, it would fail
# that poll too, and each one after it. nfcpy drops what has arrived before it sends a command.
_LATE_REPLY_S = 0.1
_CURES = {
    errno.ENOENT: "no such device; check the cable and the path",
    errno.EACCES: "permission denied; add this user to the dialout group",
    errno.EAGAIN: "in use by another pad or program",
    errno.EBUSY: "in use by another pad or program",
}
_SILENT = "no answer from the PN532; check its power and wiring, and that both switches are off"

log = logging.getLogger(__name__)
# nfcpy logs an error at each missed frame. One is normal, and the pad reports a run of them.
_nfc_log = logging.getLogger("nfc")
_nfc_log.setLevel(logging.CRITICAL)


class _Port(transport.TTY):  # type: ignore[misc]
    def open(self, port: str, baudrate: int = _BAUD) -> None:
        # Without write_timeout, a wedged adapter blocks the write for ever.
        self.tty = serial.Serial(port, baudrate, timeout=0.05, write_timeout=0.5, exclusive=True)


class Pn532(Reader):
    repeats = True

    def __init__(self, path: str) -> None:
        if not path:
            raise Refusal("pn532 needs a device, such as pn532:/dev/ttyAMA0.")
        if Path(path).resolve().name == "ttyAMA10":
            log.warning("%s is the Pi 5's debug port; the header's UART is /dev/ttyAMA0", path)
        self._path = path
        self._port: Any = None
        self._frontend = nfc.clf.ContactlessFrontend()

    def open(self) -> None:
        try:
            self._port = _Port(self._path)
            self._port.write(_WAKE)
            chipset = pn532.Chipset(self._port, logger=_nfc_log)
            chipset.sam_configuration("normal")
            self._frontend.device = pn532.Device(chipset, logger=_nfc_log)
        except Exception as error:
            raise self._fault(error) from error

    def poll(self) -> str | None:
        try:
            target = self._frontend.sense(nfc.clf.RemoteTarget("106A"))
        except Exception as error:
            # Not only OSError: a cut reply is an IndexError, and unplugging a termios.error.
            time.sleep(_LATE_REPLY_S)
            raise self._fault(error) from error
        if target is None or not target.sdd_res:
            return None
        if len(target.sdd_res) not in _ID_BYTES:
            raise ReaderFault(f"{self._path}: a garbled tag id; take everything off the pad")
        return bytes(target.sdd_res).hex().upper()

    def close(self) -> None:
        device, self._frontend.device = self._frontend.device, None
        port, self._port = self._port, None
        if device:
            with suppress(Exception):
                device.mute()
        if port:
            with suppress(Exception):
                port.tty.close()

    def _fault(self, error: Exception) -> ReaderFault:
        cure = _CURES.get(getattr(error, "errno", 0))
        if cure is None:
            cure = _SILENT if self._port else f"cannot be opened as a serial port ({error})"
        return ReaderFault(f"{self._path}: {cure}")
