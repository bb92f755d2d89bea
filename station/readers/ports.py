"""Opening and closing a serial port, and the cures for what goes wrong with one."""

import errno
from contextlib import suppress
from pathlib import Path

import serial

from station.readers import ReaderFault

_IN_USE = "in use by another pad or program; give each pad its own reader, and stop the other"
_CURES = {
    errno.ENOENT: "no such device; check the cable and the path",
    errno.EACCES: "permission denied; add this user to the dialout group, and log in again",
    errno.EAGAIN: _IN_USE,
    errno.EBUSY: _IN_USE,
}


def port_caution(path: str) -> str:
    with suppress(OSError, RuntimeError, ValueError):  # opening it will say what is wrong
        if Path(path).resolve().name == "ttyAMA10":
            return f"{path} is the Pi 5's debug port; the header's UART is /dev/ttyAMA0"
    return ""


def open_port(path: str, baud: int) -> serial.Serial:
    """The lock is on the device, so it holds whatever link or options another pad names it by."""
    try:
        # Without write_timeout, a wedged adapter blocks a write for ever.
        return serial.Serial(path, baud, timeout=0.05, write_timeout=0.5, exclusive=True)
    except Exception as error:
        cure = _CURES.get(getattr(error, "errno", 0))
        cure = cure or f"cannot be opened as a serial port ({error}); check the path"
        raise ReaderFault(f"{path}: {cure}") from error


def abandon_port(port: serial.Serial) -> None:
    """Wake a thread that is waiting on the port, and let the port be opened again meanwhile."""
    with suppress(Exception):
        port.cancel_read()
        port.cancel_write()
        port.exclusive = False


def close_port(port: serial.Serial) -> None:
    abandon_port(port)
    with suppress(Exception):
        port.reset_output_buffer()  # or closing waits for a wedged adapter to send it
    with suppress(Exception):
        port.close()
