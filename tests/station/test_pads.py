import os
import threading
import time

import pytest

from station.pads import PadWorker, parse_readers
from station.readers import ReaderFault
from station.readers.stdin import Stdin
from tests.support.fire import FakeUptime
from tests.support.people import ANA, BEN
from tests.support.site import eventually
from wire.refusal import Refusal
from wire.uptime import SystemUptime


class Scripted:
    """A reader that gives these results, then hangs."""

    repeats = True

    def __init__(self, *results):
        self.results, self.opened, self.released = list(results), 0, threading.Event()

    def open(self):
        self.opened += 1

    def poll(self):
        result = self.results.pop(0) if self.results else self.released.wait() and None
        if isinstance(result, Exception):
            raise result
        return result

    def close(self):
        pass


def test_one_timeout_is_no_fault_but_a_hung_reader_is():
    reader, uptime, taps = Scripted(None, ReaderFault("timeout"), ANA), FakeUptime(), []
    pad = PadWorker("in", reader, uptime, lambda *tap: taps.append(tap))
    assert not pad.health().ok
    pad.start()
    eventually(lambda: taps)
    assert (pad.health().ok, reader.opened, taps) == (True, 1, [("in", ANA, uptime.now)])
    uptime.now += 2000
    assert not pad.health().ok
    reader.released.set()
    pad.stop()


def test_a_reader_that_hangs_in_its_driver_is_reopened_and_its_late_answer_is_dropped():
    class Hanging(Scripted):
        def poll(self):
            if self.opened == 1:
                polling.set()
                return self.released.wait() and BEN
            return self.results.pop(0) if self.results else time.sleep(0.01)

    reader, uptime, taps, polling = Hanging(ANA), FakeUptime(), [], threading.Event()
    pad = PadWorker("in", reader, uptime, lambda *tap: taps.append(tap[1]))
    before = set(threading.enumerate())
    pad.start()
    [hung] = set(threading.enumerate()) - before
    assert polling.wait(30)
    for step_ms, opened in ((3999, 1), (1, 2)):
        uptime.now += step_ms
        pad.tend()
        eventually(lambda opened=opened: reader.opened == opened)
    eventually(lambda: taps)
    reader.released.set()
    hung.join()
    pad.stop()
    assert (taps, reader.opened, pad.health().ok) == ([ANA], 2, True)


def test_a_tag_lying_on_the_door_pad_when_it_opens_can_only_be_going_in():
    reader, taps = Scripted(ANA, ANA, ANA, ANA, BEN), []
    pad = PadWorker("door", reader, FakeUptime(), lambda *tap: taps.append(tap[:2]))
    pad.start()
    eventually(lambda: len(taps) == 2)
    reader.released.set()
    pad.stop()
    assert taps == [("in", ANA), ("door", BEN)]


def test_the_wall_clock_stepping_while_a_tag_is_held_makes_no_new_tap(monkeypatch):
    class Stepping(Scripted):
        def poll(self):
            hours = len(self.results) % 3 - 1
            monkeypatch.setattr(time, "time", lambda: real() + 3600 * hours)
            monkeypatch.setattr(time, "time_ns", lambda: round(time.time() * 10**9))
            return super().poll()

    real, taps, uptime = time.time, [], SystemUptime()
    reader, started = Stepping(*[ANA, *[None] * 10] * 5, BEN), uptime.ms()
    pad = PadWorker("in", reader, uptime, lambda *tap: taps.append(tap))
    pad.start()
    eventually(lambda: BEN in str(taps))
    reader.released.set()
    pad.stop()
    assert [(tag, 0 <= at - started < 600_000) for _, tag, at in taps] == [(ANA, True), (BEN, True)]


def test_stdin_gives_each_line_names_a_bad_one_and_is_down_at_the_end(caplog):
    read_end, write_end = os.pipe()
    os.write(write_end, f"{ANA.lower()}\r\n\nhello\n{BEN}".encode())
    os.close(write_end)
    reader, tags = Stdin(descriptor=read_end), []
    with pytest.raises(ReaderFault, match="input has ended"):
        for _ in range(10):
            tags.append(reader.poll())
    os.close(read_end)
    assert [tag for tag in tags if tag] == [ANA, BEN]
    assert "NOT RECORDED: 'hello'" in caplog.text


@pytest.mark.parametrize(
    ("specs", "cause"),
    [
        ([], "Add --reader"),
        (["pn532:/dev/x"], "PAD=DRIVER:ADDRESS"),
        (["exit=stdin:"], "no pad 'exit'. Use in, out, check-in"),
        (["in=rc522:x"], "no driver 'rc522'"),
        (["in=pn532:"], "needs a device"),
        (["in=stdin:", "out=stdin:"], "given twice"),
    ],
)
def test_a_bad_reader_is_refused_with_the_cure(specs, cause):
    with pytest.raises(Refusal, match=cause):
        parse_readers(specs)
