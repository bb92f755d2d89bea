"""The USB readers that nfcpy drives, such as the ACR122U, SCL3711 and RC-S380.

nfcpy does not find the device. It takes the first of a model that will open, so two readers could
change places, and with them IN and OUT.
"""

import errno
import re
from contextlib import suppress
from importlib import import_module
from typing import Any

import usb1
from nfc.clf import device, transport

from station.readers import ReaderFault
from station.readers.address import Address
from station.readers.nfc_reader import NfcReader

_MODELS: dict[str, str] = {
    f"{vendor:04x}:{product:04x}": driver
    for (vendor, product), driver in device.usb_device_map.items()
}
# nfcpy leaves many transfers without a timeout, and one to a hung reader would never return.
_LONGEST_TRANSFER_MS = 1000
_LATE_REPLY_MS = 100
_MOST_LATE_REPLIES = 4

_NO_LIBUSB = "libusb is missing; run sudo apt install libusb-1.0-0"
_BUSY = (
    "held by the pn533 or port100 kernel module, pcscd or another pad; run "
    "sudo modprobe -r pn533_usb pn533 port100 and sudo systemctl stop pcscd.socket pcscd"
)
_DENIED = (
    'permission denied; join the plugdev group, put SUBSYSTEM=="usb", ATTRS{{idVendor}}=="{}", '
    'ATTRS{{idProduct}}=="{}", GROUP="plugdev", MODE="0660" in /etc/udev/rules.d/70-allout.rules, '
    "and plug it in again"
)
_GONE = "not plugged in; check the cable, and the id that lsusb shows"
_SILENT = "no answer from the reader; unplug it and plug it in again"


class _Link(transport.USB):  # type: ignore[misc]
    def __init__(self, context: Any, driver: str) -> None:
        self.context = context
        self.usb_dev = None
        self._driver = driver
        self._abandoned = False

    def __del__(self) -> None:
        """nfcpy's would end the libusb context a second time."""

    def start(self) -> Any:
        self.settle()  # a program that was killed may have left a reply unread
        return import_module(f"nfc.clf.{self._driver}").init(self)

    def read(self, timeout: int = 0) -> Any:
        return super().read(self._bounded(timeout))

    def write(self, frame: bytes, timeout: int = 0) -> None:
        super().write(frame, self._bounded(timeout))

    def settle(self) -> None:
        with suppress(OSError):
            for _ in range(_MOST_LATE_REPLIES):
                self.read(_LATE_REPLY_MS)

    def abandon(self) -> None:
        self._abandoned = True

    def release(self) -> None:
        with suppress(Exception):
            self.close()
        with suppress(Exception):
            self.context.close()

    def _bounded(self, timeout: int) -> int:
        if self._abandoned:
            raise OSError(errno.EIO, "closed")
        return timeout or _LONGEST_TRANSFER_MS


def _socket(found: Any) -> str:
    """As Linux names it. Unlike a device's number, it is the same at each plugging in."""
    return f"{found.getBusNumber()}-{'.'.join(map(str, found.getPortNumberList()))}"


class Usb(NfcReader):
    def __init__(self, address: str) -> None:
        super().__init__()
        given = Address(address, "usb:072f:2200?port=1-1.2", ("port",))
        self._name = f"usb:{address}"
        self._model = given.device.lower()
        self._port = given.options.get("port")
        if self._model not in _MODELS:
            raise given.refusal(f"nfcpy drives only these readers: {', '.join(_MODELS)}")
        if self._port and not re.fullmatch(r"[0-9]+-[0-9]+(\.[0-9]+)*", self._port):
            raise given.refusal("port is a USB socket's name, as under /sys/bus/usb/devices")

    def _link(self) -> _Link:
        try:
            context = usb1.USBContext().open()
        except OSError as error:
            raise ReaderFault(f"{self._name}: {_NO_LIBUSB}") from error
        except usb1.USBError as error:
            raise ReaderFault(
                f"{self._name}: no USB bus; check that /dev/bus/usb exists"
            ) from error
        link = _Link(context, _MODELS[self._model])
        try:
            found = self._find(context)
            link.open(found.getBusNumber(), found.getDeviceAddress())
        except Exception as error:
            link.release()
            if isinstance(error, ReaderFault):
                raise
            raise self._fault(error) from error
        return link

    def _find(self, context: Any) -> Any:
        sockets = {
            _socket(found): found
            for found in context.getDeviceList(skip_on_error=True)
            if f"{found.getVendorID():04x}:{found.getProductID():04x}" == self._model
        }
        if self._port in sockets:
            return sockets[self._port]
        if not sockets:
            raise ReaderFault(f"{self._name}: {_GONE}")
        if self._port is None and len(sockets) == 1:
            return next(iter(sockets.values()))
        problem = "none is in that socket" if self._port else "several are plugged in"
        choices = " or ".join(f"?port={socket}" for socket in sorted(sockets))
        raise ReaderFault(f"{self._name}: {problem}; check the cable, or name one by {choices}")

    def _fault(self, error: Exception) -> ReaderFault:
        number = getattr(error, "errno", 0)
        if number == errno.EBUSY:
            cure = _BUSY
        elif number == errno.EACCES or isinstance(error, usb1.USBErrorAccess):
            cure = _DENIED.format(*self._model.split(":"))
        else:
            cure = _SILENT
        return ReaderFault(f"{self._name}: {cure}")
