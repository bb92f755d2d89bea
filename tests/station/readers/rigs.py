"""The far ends of the readers: a pty, a FIFO for an input device, and a stand-in for libusb."""

import errno
import os
import struct
import threading
import time
import tty
from collections import deque
from functools import reduce
from operator import xor
from types import SimpleNamespace

import usb1
from evdev import ecodes

from allout.emulated.chip import Chip
from tests.support.site import eventually


def rdm6300(tag, end=b"\x03"):
    return b"\x02%b%02X%b" % (tag.encode(), reduce(xor, bytes.fromhex(tag)), end)


def id12(tag):
    return rdm6300(tag, b"\r\n\x03")


def parallax(tag):
    return b"\n%b\r" % tag.encode()


def tags_until(reader, last):
    """All that is read, up to a tag sent last to show that nothing more is coming."""
    tags = []
    eventually(lambda: tags.append(reader.poll()) or tags[-1] == last)
    return [tag for tag in tags if tag]


class SerialRig:
    def __init__(self, link):
        self.link = link
        self.plug_in()

    def plug_in(self):
        self._ends = os.openpty()
        self.host_end = self._ends[1]
        tty.setraw(self.host_end)
        self.link.symlink_to(os.ttyname(self.host_end))

    def send(self, data):
        os.write(self._ends[0], data)

    def unplug(self):
        self.link.unlink(missing_ok=True)
        ends, self._ends = self._ends, ()
        for end in ends:
            os.close(end)


class KeyboardRig:
    """evdev reads real input_event structs from the FIFO. Only its ioctls are replaced."""

    def __init__(self, path):
        self.path = path
        os.mkfifo(path)
        self.fifo = os.open(path, os.O_RDWR)
        self.grabbed_by = None

    def ioctls(self):
        return {
            "ioctl_devinfo": lambda _: (3, 0xFFFF, 0x35, 1, "Reader", "usb-1", ""),
            "ioctl_EVIOCGVERSION": lambda _: 0x10001,
            "ioctl_capabilities": lambda _: {},
            "ioctl_EVIOCGEFFECTS": lambda _: 0,
            "ioctl_EVIOCGRAB": self._grab,
        }

    def _grab(self, descriptor, wanted):
        if self.grabbed_by != (None if wanted else descriptor):
            raise OSError(errno.EBUSY if wanted else errno.EINVAL, "refused")
        self.grabbed_by = descriptor if wanted else None

    def press(self, *strokes, ago_s=0.0):
        """Each is a key's name, names joined by + and held together, or a raw event."""
        events = []
        for stroke in strokes:
            if isinstance(stroke, tuple):
                events.append(stroke)
                continue
            codes = [ecodes.ecodes[f"KEY_{name}"] for name in stroke.split("+")]
            for value, in_order in ((1, codes), (0, codes[::-1])):
                for code in in_order:
                    events += [(ecodes.EV_KEY, code, value), (ecodes.EV_SYN, ecodes.SYN_REPORT, 0)]
        stamp = divmod(int((time.time() - ago_s) * 1e6), 1_000_000)
        os.write(self.fifo, b"".join(struct.pack("llHHi", *stamp, *event) for event in events))


class UsbBus:
    """Stands in for `usb1.USBContext`."""

    def __init__(self):
        self.devices = []
        self._addresses = iter(range(2, 128))

    def plug_in(self, *ports):
        self.devices.append(Acr122u(ports, next(self._addresses)))
        return self.devices[-1]

    def unplug(self, device):
        self.devices.remove(device)
        device.error = usb1.USBErrorNoDevice

    def open(self):
        return self

    def close(self):
        pass

    def getDeviceList(self, skip_on_error):  # noqa: N802
        return [device.described() for device in self.devices]


class Acr122u:
    """The emulated PN532 behind the CCID framing by which nfcpy reaches it in an ACR122U."""

    def __init__(self, ports, address):
        self.chip = Chip(real_time=False)
        self.claimed_by = None
        self.error = None
        self.late = False
        """The next reply misses its read, and waits for the one after."""
        self.hold_up = None
        self.held_up = threading.Event()
        self.timeouts = set()
        self._ports, self._address = ports, address
        self._replies = deque()

    def described(self):
        endpoints = [
            SimpleNamespace(
                getAddress=lambda address=address: address,
                getAttributes=lambda: usb1.TRANSFER_TYPE_BULK,
                getMaxPacketSize=lambda: 64,
            )
            for address in (0x02, 0x82)
        ]
        return SimpleNamespace(
            getVendorID=lambda: 0x072F,
            getProductID=lambda: 0x2200,
            getBusNumber=lambda: 1,
            getDeviceAddress=lambda: self._address,
            getPortNumberList=lambda: self._ports,
            getManufacturer=lambda: self._unless_broken("ACS"),
            getProduct=lambda: "ACR122U PICC Interface",
            iterSettings=lambda: iter([SimpleNamespace(iterEndpoints=lambda: endpoints)]),
            open=self._handle,
        )

    def _handle(self):
        def claim(_):
            if self.claimed_by:
                raise usb1.USBErrorBusy
            self.claimed_by = handle

        def close():
            if self.claimed_by is handle:
                self.claimed_by = None

        handle = SimpleNamespace(
            claimInterface=claim, close=close, bulkWrite=self._write, bulkRead=self._read
        )
        return handle

    def _unless_broken(self, value):
        if self.error:
            raise self.error
        return value

    def _write(self, _, frame, timeout):
        self.timeouts.add(timeout)
        if not self._unless_broken(frame):
            return
        apdu, reply = frame[10:], b"\x90\x00"
        if apdu.startswith(b"\xff\x00\x48"):
            reply = b"ACR122U207"
        elif apdu.startswith(b"\xff\x00\x00"):
            reply = bytes([0xD5, apdu[6] + 1]) + self.chip.answer(apdu[6], apdu[7:]) + reply
        self._replies.append(struct.pack("<BI5x", 0x80, len(reply)) + reply)

    def _read(self, _, size, timeout):
        self.timeouts.add(timeout)
        if self.hold_up:
            self.held_up.set()
            self.hold_up.wait()
        late, self.late = self.late, False
        if late or not self._unless_broken(self._replies):
            raise usb1.USBErrorTimeout
        return self._replies.popleft()
