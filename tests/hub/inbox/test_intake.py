import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy.exc import OperationalError

from hub.accountability.facts import NO_INCIDENT
from hub.inbox import intake
from hub.inbox.hand_in import parse_time
from hub.store.log import Log
from tests.support.courier import Courier
from tests.support.night import HOUR, MINUTE, WEEK, Door, Night
from tests.support.people import ANA, BEN, CYR
from wire.refusal import Refusal


@pytest.fixture
def night():
    return Night()


@pytest.fixture
def courier(night, tmp_path):
    return Courier(night, tmp_path)


@pytest.fixture
def door(night):
    return Door(night, "C")


def closed_incident(night, courier, door):
    """Ana works ten minutes by the door with no link. The hub is then off for two days."""
    night.cut_hub_power()
    night.boot_hub()
    night.order("open_incident")
    night.wait(10 * MINUTE)
    courier.tap(door, "in", ANA)
    night.wait(10 * MINUTE)
    courier.tap(door, "out", ANA)
    night.wait(10 * MINUTE)
    night.order("close_incident")
    night.cut_hub_power()
    night.wait(48 * HOUR)
    night.boot_hub()


def test_a_file_doubles_nothing_nor_does_a_later_link(night, courier, door):
    for pad, tag in (("in", ANA), ("in", BEN), ("out", ANA)):
        courier.tap(door, pad, tag)
    report = courier.hand_in(courier.export(door)).report
    assert "3 new, 0 already known" in report
    assert "Times are approximate" in report
    assert report.endswith("Now shown inside: Ben Oduya.")
    assert (night.writer.board["stations"], night.writer.state.clocks.boots) == ([], {})
    assert courier.inbox.waiting() == []

    assert "0 new, 3 already known" in courier.hand_in(courier.export(door)).report
    courier.tap(door, "out", BEN)
    door.connect()
    assert [line.when.approximate for line in courier.logged(door)] == [True, True, True, False]
    assert night.inside == {}


def test_a_boot_that_the_hub_has_heard_is_timed_as_over_the_link(night, courier, door):
    door.connect()
    courier.tap(door, "in", ANA)
    night.wait(5 * MINUTE)
    heard = dict(night.writer.state.clocks.boots["C"])
    assert "Times are exact" in courier.hand_in(courier.export(door)).report
    assert night.writer.state.clocks.boots["C"] == heard


def test_an_exit_in_a_file_does_not_clear_an_entry_that_may_be_later(night, courier, door):
    courier.tap(door, "out", ANA)
    text = courier.export(door)
    Door(night, "A").tap("in", ANA).connect()
    night.wait(10 * MINUTE)
    courier.hand_in(text)
    assert set(night.inside) == {"1"}


def test_nor_does_an_exit_clear_an_entry_in_a_file_that_may_be_later(night, courier, door):
    night.order("open_incident")
    Door(night, "A").tap("out", ANA).connect()
    courier.tap(door, "in", ANA)
    night.cut_hub_power()
    night.wait(HOUR)
    night.boot_hub(wall_error=-HOUR)
    courier.hand_in(courier.export(door))
    assert set(night.inside) == {"1"}


@pytest.mark.parametrize(("gap", "inside"), [(MINUTE, {"1"}), (5 * MINUTE, set())])
def test_the_officers_word_is_taken_to_within_two_minutes(night, courier, door, gap, inside):
    Door(night, "A").tap("in", ANA).connect()
    night.wait(gap)
    courier.tap(door, "out", ANA)
    courier.hand_in(courier.export(door), exported_at=night.true)
    assert set(night.inside) == inside


def test_last_weeks_taps_of_the_same_boot_stay_off_todays_board(night, courier, door):
    courier.tap(door, "in", ANA)
    night.wait(WEEK)
    courier.tap(door, "in", BEN)
    courier.hand_in(courier.export(door))
    assert set(night.inside) == {"2"}


@pytest.mark.parametrize("word", ["exported_at", "trust_clock"])
def test_a_closed_incident_gets_its_taps(night, courier, door, word):
    closed_incident(night, courier, door)
    if word == "trust_clock":
        door.reboot()
    text, claim = courier.export(door), {word: word == "trust_clock" or night.true}
    night.wait(HOUR)
    assert not courier.hand_in(text, **claim).changes_board
    assert night.writer.board["incident"] is None
    [visit] = night.writer.history.record(1).as_now_known().scene.members["1"].visits
    assert visit.exited_at - visit.stay.entered_at == pytest.approx(10 * MINUTE, abs=3000)
    assert [line.when.epoch for line in courier.logged(door)] == [1, 1]


def test_with_no_word_an_earlier_boot_lands_on_todays_board(night, courier, door):
    courier.tap(door, "in", ANA)
    night.wait(WEEK)
    door.reboot()
    night.wait(24 * HOUR)
    forecast = courier.hand_in(courier.export(door), dry_run=True)
    assert forecast.changes_board
    assert "It would open an incident" in forecast.report
    assert "Would put inside: Ana Marsh" in forecast.report
    assert "missing" in forecast.report
    assert (night.inside, courier.logged(door)) == ({}, [])

    courier.hand_in(courier.export(door))
    assert (set(night.inside), "missing" in night.alerts) == ({"1"}, True)


@pytest.mark.parametrize(
    ("export", "claims", "cause"),
    [
        ({"battery_clock": False}, {}, "no battery clock"),
        ({"wall_error": lambda _: HOUR}, {}, "ahead of the hub's"),
        ({"wall_error": lambda _: -1500 * WEEK}, {}, "had not been set at entry 3"),
        ({"wall_error": lambda seq: -HOUR * (seq in (1, 2))}, {}, "jumped +60 min after entry 2"),
        ({"wall_error": lambda seq: HOUR * (seq == 1)}, {}, "went back after entry 1"),
        ({}, {"exported_at": 1_700_000_000_000}, "disagrees with --exported-at"),
        ({}, {"exported_at": 1_900_000_000_000}, "in the future"),
        ({}, {"wall_ms": 1_900_000_000_000}, "not this machine's time of day"),
    ],
)
def test_a_clock_that_is_evidently_wrong_is_not_trusted(courier, door, export, claims, cause):
    courier.tap(door, "in", ANA)
    door.reboot()
    courier.tap(door, "in", BEN)
    courier.tap(door, "in", CYR)
    answer = courier.hand_in(courier.export(door, **export), trust_clock=True, **claims)
    assert (answer.refused, courier.logged(door)) == (True, [])
    assert cause in answer.report


def test_a_word_against_what_the_hub_heard_is_refused(night, courier, door):
    door.connect()
    courier.tap(door, "in", ANA)
    answer = courier.hand_in(courier.export(door), exported_at=night.true - HOUR)
    assert "when the hub knows that it did not happen" in answer.report


def test_no_word_is_taken_while_the_hubs_own_clock_is_in_doubt(night, courier, door):
    night.order("open_incident")
    courier.tap(door, "out", ANA)
    night.boot_hub()
    assert "clock is in doubt" in courier.hand_in(courier.export(door), trust_clock=True).report


@pytest.mark.parametrize("reboots", [False, True])
@pytest.mark.parametrize(("off", "filed"), [(MINUTE, 1), (WEEK, NO_INCIDENT)])
def test_a_stopped_hub_times_a_file_by_its_handing_in(night, courier, door, reboots, off, filed):
    night.cut_hub_power()
    courier.tap(door, "in", ANA)
    courier.post(courier.export(door))
    night.wait(off)
    night.boot_hub() if reboots else night.start_hub()
    courier.take()
    assert [line.incident for line in courier.logged(door)] == [filed]


def test_a_file_stays_in_the_inbox_until_its_lines_are_on_disk(night, courier, door, monkeypatch):
    def full(_log, lines, _notes):
        if lines:
            raise OperationalError("INSERT", {}, OSError("database or disk is full"))

    courier.tap(door, "in", ANA)
    slot = courier.post(courier.export(door))
    with monkeypatch.context() as disk, pytest.raises(intake.Postponed, match="disk is full"):
        disk.setattr(Log, "commit", full)
        courier.take()
    assert (courier.inbox.waiting(), set(night.inside)) == ([slot], {"1"})
    night.boot_hub()
    courier.take()
    assert (courier.inbox.waiting(), len(courier.logged(door))) == ([], 1)


def test_a_damaged_request_is_set_aside_and_blocks_no_other(night, courier, door, caplog):
    courier.tap(door, "in", ANA)
    damaged = courier.post(courier.export(door))
    damaged.request.write_text("{")
    night.wait(1)
    courier.post(courier.export(door))
    courier.take()
    assert (damaged.refused.exists(), set(night.inside)) == (True, {"1"})
    assert "NOT TAKEN IN" in caplog.text


def test_between_batches_nobody_is_wrongly_shown_in_or_out(night, courier, door, monkeypatch):
    monkeypatch.setattr(intake, "BATCH", 1)
    for pad, tag in (("in", ANA), ("in", BEN), ("out", BEN), ("out", ANA), ("in", BEN)):
        courier.tap(door, pad, tag)
    shown = []
    courier.after_turn = lambda: shown.append((len(courier.logged(door)), set(night.inside)))
    courier.hand_in(courier.export(door))
    assert shown == [(0, set()), *((count, {"2"}) for count in (1, 2, 3, 4, 5, 5))]


@settings(max_examples=40)
@given(
    steps=st.lists(
        st.sampled_from(["in", "out", "reboot", "heard", "hub", MINUTE, HOUR, WEEK]), max_size=10
    ),
    word=st.sampled_from([None, "exported_at", "trust_clock"]),
    error=st.integers(-110_000, 110_000),
    carried=st.sampled_from([1000, HOUR, WEEK]),
)
def test_every_span_holds_the_true_time(steps, word, error, carried):
    night = Night()
    with tempfile.TemporaryDirectory() as folder:
        courier, door = Courier(night, Path(folder)), Door(night, "C")
        for step in (*steps, "in"):
            if step in ("in", "out"):
                courier.tap(door, step, ANA)
            elif step == "reboot":
                door.reboot()
            elif step == "heard":
                waiting, door.waiting = door.waiting, {}
                door.connect().waiting = waiting
            elif step == "hub":
                night.boot_hub()
            else:
                night.wait(step)
        text = courier.export(door, lambda _: error)
        claim = {word: word == "trust_clock" or night.true + error} if word else {}
        night.wait(carried)
        assert not courier.hand_in(text, **claim).refused
    for seq, line in zip(door.waiting, courier.logged(door), strict=True):
        assert line.when.earliest <= courier.true_times["C", seq] <= line.when.latest


def test_a_time_needs_its_date():
    assert parse_time("2027-01-15 03:00-05:00") == 1_800_000_000_000
    for text in ("21:05", "2027-01-15", "01/02/2027 21:05", "2027-13-01 21:05"):
        with pytest.raises(Refusal, match="not a date and time"):
            parse_time(text)
