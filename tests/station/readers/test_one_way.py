"""The serial drivers through pyserial on a pty, and the keyboard driver through evdev on a FIFO."""

import errno
import sys
import termios

import evdev
import pytest
from evdev import ecodes

from station.pads import PadWorker
from station.readers import ReaderFault, make_reader, serial_source
from tests.station.readers.rigs import id12, parallax, rdm6300, tags_until
from tests.support.fire import FakeUptime
from tests.support.site import eventually
from wire.refusal import Refusal

A, B = "0C000621A5", "01026F6C3A"


@pytest.mark.parametrize(
    ("device", "baud", "sent", "tag", "repeats", "low_bytes"),
    [
        ("rdm6300:{}", termios.B9600, b"\x020C000621A58E\x03" * 2, A, True, None),
        ("rdm6300:{}", termios.B9600, id12(A), A, True, None),
        ("id12:{}", termios.B9600, b"\x020C000621A58E\r\n\x03", A, False, None),
        ("parallax:{}", termios.B2400, parallax(A) * 2, A, True, None),
        ("line:{}?format=hex", termios.B9600, b"01026F6C3A\r\n", B, False, None),
        ("line:{}?format=hex&repeats=yes", termios.B9600, b"\x0201026F6C3A\x03", B, True, None),
        (
            "line:{}?format=wiegand26&baud=1200",
            termios.B1200,
            b"111,27706\r",
            "00006F6C3A",
            False,
            3,
        ),
    ],
)
def test_each_serial_reader_gives_its_tag(
    wire, opened, device, baud, sent, tag, repeats, low_bytes
):
    reader = opened(device.format(wire.link))
    wire.send(sent)
    assert eventually(reader.poll) == tag
    assert (reader.repeats, reader.low_bytes, reader.card()) == (repeats, low_bytes, None)
    assert termios.tcgetattr(wire.host_end)[4] == baud


def test_taps_that_arrive_together_are_all_kept_and_a_held_tags_backlog_is_not(wire, opened):
    reader = opened(f"rdm6300:{wire.link}")
    wire.send(rdm6300(A) * 30 + rdm6300(B) * 2)
    assert tags_until(reader, B) == [A, B]
    reader.close()
    reader = opened(f"id12:{wire.link}")
    wire.send(id12(A) * 2 + id12(B))
    assert tags_until(reader, B) == [A, A, B]


def test_a_tag_lying_on_an_rdm6300_out_pad_at_start_takes_nobody_out(wire, cleanup, monkeypatch):
    read, reads = serial_source.SerialSource.read, iter(rdm6300(A) * 12 + rdm6300(B) * 2)

    def byte_by_byte(source):
        if byte := next(reads, None):
            wire.send(bytes([byte]))
        return [(text, 0.0) for text, _ in read(source)]

    monkeypatch.setattr(serial_source.SerialSource, "read", byte_by_byte)
    ticks = iter(range(10**9))
    monkeypatch.setattr("station.readers.one_way.monotonic", lambda: next(ticks) * 0.004)
    taps, reader = [], make_reader(f"rdm6300:{wire.link}")
    pad = PadWorker("out", reader, FakeUptime(), lambda _, tag, ms: taps.append(tag))
    pad.start()
    cleanup.callback(pad.stop)
    assert eventually(lambda: taps) == [B]


def test_a_line_in_another_format_is_counted_and_logged(wire, opened, caplog):
    reader = opened(f"line:{wire.link}?format=decimal-low3")
    wire.send(b"\x1b0040856634\n07302202\n")
    assert (eventually(reader.poll), reader.misreads) == ("00006F6C3A", 1)
    assert "NOT RECORDED" in caplog.text
    assert r"'\x1b0040856634' is not an id like 07302202" in caplog.text


def test_two_pads_cannot_share_a_port_by_another_path_or_driver(wire, opened):
    first = opened(f"id12:{wire.link}")
    with pytest.raises(ReaderFault, match="in use by another pad"):
        opened(f"line:{wire.link.resolve()}?format=hex&baud=2400")
    wire.send(id12(A))
    assert eventually(first.poll) == A


def test_a_reader_closed_under_its_poll_opens_again_at_once(wire, opened, in_thread):
    reader = opened(f"id12:{wire.link}")
    polls = []
    outcome = in_thread(lambda: eventually(lambda: polls.append(reader.poll())))
    eventually(lambda: polls)
    reader.close()
    assert isinstance(eventually(lambda: outcome)[0], ReaderFault)
    reader.open()
    wire.send(id12(A))
    assert eventually(reader.poll) == A


def test_stale_keys_are_not_joined_to_the_next_id_however_late_both_are_read(keys, opened):
    reader = opened(f"keyboard:{keys.path}?format=hex")
    keys.press(*A, ago_s=10)
    keys.press(*B, "ENTER")
    assert (eventually(reader.poll), reader.misreads) == (B, 1)


def test_the_end_of_an_id_that_was_being_typed_at_opening_is_no_tap(keys, opened):
    keys.press(*"0000000180", "ENTER")
    reader = opened(f"keyboard:{keys.path}?format=hex")
    keys.press(*B, "ENTER")
    assert (eventually(reader.poll), reader.misreads) == (B, 1)


@pytest.mark.parametrize("stray", ["X", "LEFTALT", (ecodes.EV_SYN, ecodes.SYN_DROPPED, 0)])
def test_a_stray_key_or_lost_events_spoil_that_id_only(keys, opened, stray):
    reader = opened(f"keyboard:{keys.path}?format=wiegand26")
    keys.press(*"012", "COMMA", stray, *"34567", "ENTER")
    keys.press(*"111", "COMMA", (ecodes.EV_KEY, ecodes.KEY_1, 2), *"27706", "TAB")
    assert (eventually(reader.poll), reader.low_bytes, reader.misreads) == ("00006F6C3A", 3, 1)


def test_two_pads_cannot_share_a_keyboard_until_the_first_lets_go(keys, opened):
    first = opened(f"keyboard:{keys.path}?format=hex")
    with pytest.raises(ReaderFault, match="in use by another pad"):
        opened(f"keyboard:{keys.path}?format=decimal-low4")
    first.close()
    opened(f"keyboard:{keys.path}?format=decimal-low4")


def test_an_unplugged_keyboard_is_a_fault_at_the_next_poll(keys, opened, monkeypatch):
    def gone(_):
        raise OSError(errno.ENODEV, "No such device")

    reader = opened(f"keyboard:{keys.path}?format=hex")
    monkeypatch.setattr(evdev._input, "device_read_many", gone)
    keys.press("1")
    with pytest.raises(ReaderFault, match="has gone; check the cable"):
        eventually(reader.poll, patience=5)


@pytest.mark.parametrize(
    ("device", "cure"),
    [
        ("keyboard:{}/none?format=hex", "no such device; check the cable"),
        ("keyboard:{}/file?format=hex", "not an input device; use a link"),
        ("id12:{}/file", "cannot be opened as a serial port.*check the path"),
    ],
)
def test_the_wrong_path_gives_the_cure(tmp_path, opened, device, cure):
    (tmp_path / "file").touch()
    with pytest.raises(ReaderFault, match=cure):
        opened(device.format(tmp_path))


def test_a_missing_evdev_gives_the_cure(tmp_path, opened, monkeypatch):
    monkeypatch.setitem(sys.modules, "evdev", None)
    with pytest.raises(ReaderFault, match=r"pip install '\.\[keyboard\]'"):
        opened(f"keyboard:{tmp_path}/none?format=hex")


@pytest.mark.parametrize(
    ("device", "cause"),
    [
        ("line:x", "format must be one of hex, "),
        ("keyboard:x?format=decimal", "format must be one of hex, "),
        ("line:x?format=hex&baud=fast", "baud must be one of 1200, "),
        ("line:x?format=hex&format=wiegand26", "give format one value"),
        ("pn532:x?rest=GPIO19", "no option 'rest'. Use reset"),
        ("rdm6300:x?format=hex", "rdm6300 takes none"),
        ("parallax:", "needs a device, such as parallax:/dev/"),
        ("usb:1234:5678", "only these readers: .*072f:2200"),
        ("usb:072f:2200?port=left", "a USB socket's name"),
    ],
)
def test_a_bad_address_is_refused_with_the_cure(device, cause):
    with pytest.raises(Refusal, match=cause):
        make_reader(device)
