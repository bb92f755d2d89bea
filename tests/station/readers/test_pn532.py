"""The real driver, through nfcpy and pyserial, against the emulated chip on a pty."""

from contextlib import suppress

import pytest
from gpiozero import Device

from allout.emulated.pn532 import EmulatedPn532
from station.pads import PadWorker
from station.readers import ReaderFault
from station.readers.pn532 import Pn532
from tests.support.people import ANA, BEN, DOT
from tests.support.site import eventually, present
from wire.uptime import SystemUptime


@pytest.fixture
def chip(tmp_path):
    with EmulatedPn532(tmp_path / "by-id-link") as chip:
        yield chip


@pytest.fixture
def start_pad(chip):
    workers = []

    def start(direction="in"):
        taps, reader = [], Pn532(str(chip.link))
        workers.append(
            PadWorker(direction, reader, SystemUptime(), lambda *tap: taps.append(tap[1]))
        )
        workers[-1].start()
        eventually(lambda: workers[-1].health().ok)
        return workers[-1], taps

    yield start
    for worker in workers:
        worker.stop()


def answered(ask):
    """nfcpy waits 0.1 s for the chip, and a busy machine can stall the emulator for longer."""
    for _ in range(3):
        with suppress(ReaderFault):
            return ask()
    return ask()


def opened(chip):
    reader = Pn532(str(chip.link))

    def reopen():
        reader.close()
        reader.open()

    answered(reopen)
    return reader


@pytest.mark.parametrize(("tag", "sak"), [(ANA, 0x00), (DOT, 0x08), ("04" * 10, 0x20)])
def test_a_tag_of_any_type_is_read_by_its_id_in_one_poll(chip, tag, sak):
    reader = opened(chip)
    assert answered(reader.poll) is None
    chip.hold(tag, sak)
    assert answered(reader.poll) == tag
    reader.close()
    set_baud_rate, power_down = 0x10, 0x16
    assert not chip.commands & {set_baud_rate, power_down}


def test_two_held_tags_are_one_tap_each(chip, start_pad):
    _, taps = start_pad("out")  # on an IN pad, a stall that reopens the reader rightly taps again
    chip.hold(ANA)
    chip.hold(BEN)
    polls = chip.polls
    eventually(lambda: chip.polls > polls + 40)
    assert sorted(taps) == [ANA, BEN]


def test_one_late_reply_does_not_put_the_polls_after_it_out_of_step(chip):
    reader, polls = opened(chip), ""
    chip.hold(ANA)
    chip.late_s = 0.12  # nfcpy waits 0.1 s
    for _ in range(6):
        try:
            polls += "+" if reader.poll() == ANA else "-"
        except ReaderFault:
            polls += "x"
    reader.close()
    assert "+" in polls
    assert "xxx" not in polls  # which would make the pad reopen its reader


def test_an_emulated_tap_outlasts_a_stalled_reader(chip, start_pad):
    _, taps = start_pad()
    chip.late_s = 0.8
    chip.tap(ANA)
    assert set(taps) == {ANA}


@pytest.mark.parametrize("fault", ["silent", "zeros", "half-frame"])
def test_a_chip_that_stops_making_sense_is_down_until_it_recovers(chip, start_pad, fault):
    pad, taps = start_pad()
    chip.fault = fault
    eventually(lambda: not pad.health().ok and "no answer from the PN532" in pad.health().problem)
    chip.fault = None
    present(chip, ANA)
    assert (taps, pad.health().ok) == ([ANA], True)


@pytest.mark.parametrize(("direction", "times"), [("in", 2), ("out", 1)])
def test_a_tag_lying_there_through_an_unplugging_never_taps_out_again(
    chip, start_pad, direction, times
):
    pad, taps = start_pad(direction)
    chip.hold(ANA)
    eventually(lambda: taps)
    chip.unplug()
    eventually(lambda: "no such device" in pad.health().problem)
    chip.plug_in()
    present(chip, ANA)
    assert taps == [ANA] * times


def test_two_pads_cannot_share_one_port(chip, start_pad):
    start_pad()
    with pytest.raises(ReaderFault, match="in use by another"):
        Pn532(str(chip.link)).open()


def test_a_tag_lying_on_the_out_pad_at_start_takes_nobody_out(chip, start_pad, caplog):
    chip.hold(ANA)
    _, taps = start_pad("out")
    present(chip, ANA)
    present(chip, BEN)
    assert taps == [BEN]
    assert "lift it and tap" in caplog.text


def test_a_garbled_id_is_no_tap_and_the_next_tag_is_read(chip, start_pad):
    _, taps = start_pad()
    present(chip, "04AA00")
    present(chip, ANA)
    assert taps == [ANA]


@pytest.mark.parametrize("fault", ["silent", "only-acks"])
def test_a_hung_poll_is_ended_by_close_from_another_thread(modelled, in_thread, cleanup, fault):
    reader = opened(modelled)
    cleanup.callback(reader.close)
    modelled.fault, before = fault, modelled.clock_s
    outcome = in_thread(reader.poll)  # with this fixture's timeouts, it waits for many minutes
    eventually(lambda: modelled.clock_s > before)
    reader.close()
    modelled.fault = None
    modelled.hold(ANA)
    reader.open()
    assert reader.poll() == ANA
    assert isinstance(eventually(lambda: outcome)[0], ReaderFault)


def test_a_reset_pin_with_no_gpio_is_told_once_and_stops_nothing(modelled, monkeypatch, caplog):
    monkeypatch.setattr(Device, "pin_factory", None)
    monkeypatch.setenv("GPIOZERO_PIN_FACTORY", "none-such")
    reader = Pn532(f"{modelled.link}?reset=GPIO19")
    modelled.hold(ANA)
    for _ in range(2):
        reader.open()
        assert reader.poll() == ANA
    assert caplog.messages == [reader.caution]
    assert "cannot be reset by GPIO19: no GPIO was found. On a Raspberry Pi" in reader.caution
    modelled.unplug()
    with pytest.raises(ReaderFault, match=r"no answer.*cannot be reset"):
        reader.poll()
    reader.close()
