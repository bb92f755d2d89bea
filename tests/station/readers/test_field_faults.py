"""Faults that are reported from the field, one test to a fault."""

import threading
from contextlib import suppress

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPin

from allout.emulated.pn532 import EmulatedPn532
from station.pads import PadWorker
from station.presence import Presence
from station.readers import ReaderFault, make_reader
from tests.station.readers.rigs import id12, rdm6300, tags_until
from tests.support.fire import FakeUptime
from tests.support.people import ANA, BEN, DOT
from tests.support.site import eventually
from wire.tags import is_cut_short, is_random


def taps_while(reader, chip, seconds, before_poll=lambda: None):
    presence, taps = Presence(), []
    until = chip.clock_s + seconds
    while chip.clock_s < until:
        before_poll()
        tag = reader.poll()
        if presence.is_new(tag, int(chip.clock_s * 1000)):
            taps.append(tag)
    return taps


def test_the_same_id_for_ten_seconds_with_polls_missed_is_one_tap(modelled, opened):
    def flicker():
        (modelled.remove if modelled.polls % 10 > 7 else modelled.hold)(ANA)

    assert taps_while(opened(f"pn532:{modelled.link}"), modelled, 10, flicker) == [ANA]


def test_an_id_counts_again_only_after_a_second_away(modelled, opened):
    reader = opened(f"pn532:{modelled.link}")
    for after_s in (0, 1.0, 2.4):
        modelled.schedule(ANA, modelled.clock_s + after_s, 0.2)
    assert taps_while(reader, modelled, 3) == [ANA, ANA]


def test_two_tags_in_the_field_read_in_turn_are_one_tap_each(modelled, opened):
    reader = opened(f"pn532:{modelled.link}")
    modelled.hold(ANA)
    modelled.hold(BEN)
    assert sorted(taps_while(reader, modelled, 2)) == [ANA, BEN]


@pytest.mark.parametrize(
    ("tag", "sak", "recognised"), [("08A1B2C3", 0x20, is_random), ("8804AA00", 0x04, is_cut_short)]
)
def test_a_phones_id_or_one_cut_short_is_passed_on_for_the_station_to_judge(
    modelled, opened, tag, sak, recognised
):
    modelled.hold(tag, sak)
    assert recognised(opened(f"pn532:{modelled.link}").poll())


def test_a_125_khz_id_that_starts_08_is_no_phones(wire, opened):
    reader = opened(f"rdm6300:{wire.link}")
    wire.send(rdm6300("0800A1B2C3") * 2)
    assert not is_random(eventually(reader.poll))


def test_a_mifare_classic_is_one_tap_by_its_id_and_no_time_goes_on_its_card(modelled, opened):
    reader = opened(f"pn532:{modelled.link}")
    modelled.hold(DOT, sak=0x08)
    assert taps_while(reader, modelled, 1) == [DOT]
    before = modelled.clock_s
    assert (reader.card(), modelled.clock_s) == (None, before)


@pytest.mark.parametrize("fault", ["silent", "zeros"])
def test_a_chip_that_stops_answering_is_down_in_3_s_then_reset_and_reopened(
    tmp_path, monkeypatch, cleanup, fault
):
    chip, wired = cleanup.enter_context(EmulatedPn532(tmp_path / "link")), threading.Event()

    class ResetLine(MockPin):
        def _change_state(self, value):
            if wired.is_set() and self.function == "output":
                chip.set_reset_line(value)
            return super()._change_state(value)

    monkeypatch.setattr(Device, "pin_factory", MockFactory(pin_class=ResetLine))
    cleanup.callback(Device.pin_factory.reset)
    reader, uptime, taps = make_reader(f"pn532:{chip.link}?reset=GPIO19"), FakeUptime(), []
    pad = PadWorker("in", reader, uptime, lambda _, tag, ms: taps.append(tag))
    pad.start()
    cleanup.callback(pad.stop)
    eventually(lambda: pad.health().ok)

    chip.fault = fault
    eventually(lambda: reader._session is None)  # the pad has given up on it
    uptime.now += 3000
    assert not pad.health().ok
    eventually(lambda: "no answer from the PN532" in pad.health().problem)

    wired.set()  # nothing but a pulse on this line clears the fault
    chip.hold(ANA)
    eventually(lambda: taps and pad.health().ok)
    assert (taps[0], chip.resets > 0, reader.caution) == (ANA, True, "")


def test_half_a_pn532_frame_then_the_port_returns_under_another_name(modelled, opened):
    reader, name = opened(f"pn532:{modelled.link}"), modelled.link.readlink()
    modelled.hold(ANA)
    modelled.fault = "unplug-mid-frame"
    with pytest.raises(ReaderFault):
        reader.poll()
    with pytest.raises(ReaderFault, match="no such device; check the cable"):
        reader.open()
    modelled.unplug()
    modelled.plug_in()
    reader.open()
    assert (reader.poll(), modelled.link.readlink() != name) == (ANA, True)


@pytest.mark.parametrize(
    ("device", "half", "rest", "whole"),
    [
        ("id12:{}", b"\x020C00062", b"1A58E\r\n\x03", id12("01026F6C3A")),
        ("line:{}?format=hex", b"0C00062", b"1A5\n", b"01026F6C3A\n"),
    ],
)
def test_half_a_frame_is_dropped_when_the_port_vanishes(wire, opened, device, half, rest, whole):
    reader = opened(device.format(wire.link))
    wire.send(half)
    assert reader.poll() is None
    wire.unplug()
    with pytest.raises(ReaderFault, match="the port has gone; check the cable"):
        eventually(reader.poll, patience=5)
    wire.plug_in()
    reader.open()
    wire.send(rest + whole)
    assert tags_until(reader, "01026F6C3A") == ["01026F6C3A"]


def test_errno_16_on_usb_names_who_holds_it_and_a_retry_works(bus, cleanup):
    device, reader = bus.plug_in(1), make_reader("usb:072f:2200")
    cleanup.callback(reader.close)
    device.claimed_by = "the kernel"
    with pytest.raises(ReaderFault, match=r"pn533 or port100.*pcscd.*modprobe -r.*systemctl stop"):
        reader.open()
    device.claimed_by = None
    device.chip.hold(ANA)
    reader.open()
    assert reader.poll() == ANA


@pytest.mark.parametrize("device", ["pn532:{}", "rdm6300:{}", "line:{}?format=hex"])
def test_serial0_on_the_pi_5s_debug_port_is_warned_of(tmp_path, caplog, device):
    (tmp_path / "serial0").symlink_to(tmp_path / "ttyAMA10")
    reader = make_reader(device.format(tmp_path / "serial0"))
    with suppress(ReaderFault):
        reader.open()
    assert "debug port; the header's UART is /dev/ttyAMA0" in reader.caution
    assert caplog.messages == [reader.caution]


@pytest.mark.parametrize(
    ("format", "tag"), [("decimal-reversed", "E0020755"), ("decimal-low4", "00550702E0")]
)
def test_an_id_typed_in_decimal_is_the_tag_that_its_declared_format_says(keys, opened, format, tag):
    reader = opened(f"keyboard:{keys.path}?format={format}")
    keys.press(*"1426522848", "ENTER")
    assert eventually(reader.poll) == tag


def test_rdm6300_noise_with_a_good_checksum_is_no_tap(wire, opened):
    reader = opened(f"rdm6300:{wire.link}")
    wire.send(b"\x02000000078F88\x03" + b"\x02000000000000\x03" * 3 + b"\x020C000621A58E\x03" * 2)
    assert tags_until(reader, "0C000621A5") == ["0C000621A5"]


def test_a_keyboard_reader_gives_the_same_id_on_any_layout_and_is_grabbed(keys, opened):
    reader = opened(f"keyboard:{keys.path}?format=hex")
    # On a French console the first would show no digit. The second is a reader set to French.
    keys.press(*"01026F6C3A", "ENTER")
    keys.press(*(f"LEFTSHIFT+{key}" for key in "01026F6C3Q"), "ENTER")
    keys.press("NUMLOCK", *(f"KP{k}" if k.isdigit() else k for k in "01026F6C3A"), "KPENTER")
    assert [eventually(reader.poll) for _ in range(3)] == ["01026F6C3A"] * 3
    assert keys.grabbed_by is not None
