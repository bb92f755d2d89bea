import os
import threading
from contextlib import ExitStack

import evdev
import pytest
import serial.serialposix
import usb1

from allout.emulated.pn532 import EmulatedPn532
from station.readers import make_reader, type2
from tests.station.readers.rigs import KeyboardRig, SerialRig, UsbBus


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def opened(cleanup):
    def opened(device):
        reader = make_reader(device)
        cleanup.callback(reader.close)
        reader.open()
        return reader

    return opened


@pytest.fixture
def modelled(tmp_path, monkeypatch, cleanup):
    """A PN532 on a pty whose own clock is the only one, so that no stall of ours can show."""
    chip = cleanup.enter_context(EmulatedPn532(tmp_path / "modelled", real_time=False))
    timeout = serial.serialposix.Timeout
    monkeypatch.setattr(serial.serialposix, "Timeout", lambda s: timeout(s and s * 10_000))
    monkeypatch.setattr(type2, "monotonic", lambda: chip.clock_s)
    return chip


@pytest.fixture
def wire(tmp_path, cleanup):
    rig = SerialRig(tmp_path / "by-id-link")
    cleanup.callback(rig.unplug)
    return rig


@pytest.fixture
def keys(tmp_path, monkeypatch, cleanup):
    rig = KeyboardRig(tmp_path / "event-kbd")
    cleanup.callback(os.close, rig.fifo)
    for name, ioctl in rig.ioctls().items():
        monkeypatch.setattr(evdev._input, name, ioctl)
    return rig


@pytest.fixture
def bus(monkeypatch):
    bus = UsbBus()
    monkeypatch.setattr(usb1, "USBContext", lambda: bus)
    monkeypatch.setattr(type2, "monotonic", lambda: 0.0)
    return bus


@pytest.fixture
def in_thread():
    def start(work):
        outcome = []

        def run():
            try:
                outcome.append(work())
            except Exception as error:
                outcome.append(error)

        threading.Thread(target=run, daemon=True).start()
        return outcome

    return start
