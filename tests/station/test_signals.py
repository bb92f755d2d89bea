"""Lights, buzzer and buttons, through gpiozero on its mock pins."""

import sqlite3
from contextlib import closing

import gpiozero
import pytest

from station.signals.patterns import ALARMS, CUES
from tests.support.people import ANA, BEN, DOT, E1, STRANGER
from tests.support.site import eventually
from wire.messages import ReaderHealth

WARBLE = [40] * 5


@pytest.fixture
def door(ground):
    return ground.post("A", gpio=True)


def signal(post, ms=3000):
    seen = post.watch_pins(ms)
    assert seen.pop("link_light") == [ms]
    return seen


def test_the_self_test_lights_every_light_in_turn_and_beeps(ground, door):
    door.start()
    order = []
    for _ in range(140):
        order += [
            name for name in door.watch_pins(10) if name not in order and name != "link_light"
        ]
    assert order == [
        "in_light",
        "out_light",
        "caution_light",
        "alarm_light",
        "out_mode_light",
        "buzzer",
    ]


@pytest.mark.parametrize(
    ("pad", "tag", "lights", "buzzer", "words"),
    [
        ("in", ANA, {"in_light": [1000]}, [250], f"IN       {ANA} Ana Marsh"),
        ("out", ANA, {"out_light": [1000]}, [80, 80], f"OUT      {ANA} Ana Marsh"),
        ("rehab", ANA, {"in_light": [1000], "out_light": [1000]}, [80], "REHAB"),
        ("in", STRANGER, {"in_light": [1000], "caution_light": 8}, [250, *WARBLE], "UNKNOWN TAG"),
        ("in", DOT, {"in_light": [1000], "caution_light": 8}, [250, *WARBLE], "NOT QUALIFIED"),
        ("in", E1, {"in_light": [1000], "caution_light": 8}, [250, *WARBLE], "enter: Dot Kerrin"),
        ("in", "88041122", {"in_light": [1000], "caution_light": 8}, [250, *WARBLE], "cut short"),
        ("out", STRANGER, {"out_light": [1000], "caution_light": 8}, [80, 80, *WARBLE], "UNKNOWN"),
        ("out", DOT, {"out_light": [1000]}, [80, 80], "Dot Kerrin"),
        ("out", E1, {"caution_light": 8}, WARBLE, "NOBODY IS OUT"),
        ("in", "08112233", {"alarm_light": [3000]}, [1500], "NOT RECORDED"),
    ],
)
def test_each_tap_has_its_signal_and_the_terminal_says_the_same(
    door, pad, tag, lights, buzzer, words
):
    seen = signal(door.tap(pad, tag))
    if "caution_light" in seen:
        seen["caution_light"] = len(seen["caution_light"])
    assert seen == {**lights, "buzzer": buzzer}
    assert door.said(words) >= 1
    assert door.station.outbox.position[1] == (tag != "08112233")


def test_no_two_signals_sound_alike():
    sounds = [pattern["buzzer"] for pattern in (*CUES.values(), *ALARMS.values())]
    assert len(set(sounds)) == len(sounds)


def test_a_signal_starts_at_the_next_step_and_cuts_into_the_one_before(door):
    assert door.tap("in", ANA).watch_pins(10).keys() == {"in_light", "buzzer", "link_light"}
    assert signal(door.tap("out", BEN), 1000) == {"out_light": [1000], "buzzer": [80, 80]}


def test_a_tap_that_is_not_on_disk_signals_the_fault_never_success_and_is_sent(ground, door):
    door.tap("in", BEN).watch_pins(300)
    with closing(sqlite3.connect(door.folder / "journal.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        door.tap("in", ANA)
    seen = signal(door)
    assert (seen["alarm_light"], seen["buzzer"][0], "in_light" in seen) == ([3000], 1500, False)
    assert (set(ground.inside), door.said("IN is NOT on disk")) == ({"1", "2"}, 1)
    assert "station_disk" in ground.alerts
    assert set(door.left) == {"1", "2"}


def test_losing_the_hub_is_heard_once_and_blinks_until_it_is_back(ground, door):
    door.ready = False
    assert door.watch_pins(6000)["buzzer"] == [30, 30, 600]
    seen = door.watch_pins(5000)
    assert (list(seen), len(seen["link_light"]) >= 5) == (["link_light"], True)
    door.ready = True
    ground.run()
    assert (signal(door), door.said("OUT OF REACH"), door.said("Hub in reach")) == ({}, 1, 2)


def test_a_dead_reader_never_looks_like_a_quiet_door(ground, door):
    door.station.lookout.readers = lambda: (ReaderHealth(pad="in", ok=False, problem="unplugged"),)
    ground.run(100, 10)
    seen = signal(door, 10_000)
    assert seen == {"caution_light": [10_000], "buzzer": [30] * 4}
    door.press("silence_button")
    ground.skip(10)
    assert signal(door, 6000) == {"caution_light": [6000]}
    assert door.said("reader 'in' is down: unplugged") == 2  # once more, as silenced


def test_overdue_gives_way_to_missing_and_then_to_an_evacuation(ground, door):
    door.tap("in", ANA)
    ground.skip(16)
    assert signal(door, 4000)["buzzer"][1:3] == [500, 500]
    ground.skip(2)
    assert signal(door, 4000)["buzzer"][1:5] == [200] * 4
    ground.order("evacuate")
    ground.run(500)
    seen = signal(door, 6000)
    assert (seen["buzzer"][1:4], set(seen["caution_light"][1:-1])) == ([900] * 3, {150})
    assert signal(door.tap("out", ANA), 500)["buzzer"] == [80, 80]  # and a tap is still heard


def test_the_door_pad_reads_in_but_for_five_seconds_after_its_button(ground):
    door = ground.post("A", pads=("door",), gpio=True)
    door.tap("door", ANA, ANA, BEN).press("out_button")
    ground.run(3000)
    assert signal(door.tap("door", ANA), 1000)["out_mode_light"] == [1000]
    ground.run(1000)
    assert "out_mode_light" not in signal(door.tap("door", BEN))
    assert set(ground.inside) == {"2"}
    assert (door.said("reads OUT"), door.said("reads IN")) == (1, 1)


def test_an_out_button_that_is_jammed_or_glitches_takes_nobody_out(ground):
    door = ground.post("A", pads=("door",), gpio=True)
    for _ in range(5):
        door.press("out_button", ms=10)
    assert not door.said("reads OUT")
    door.pin("out_button").drive_low()
    ground.run(16_000)
    door.tap("door", ANA)
    ground.run()
    assert set(ground.inside) == {"1"}
    assert ("station_signals" in ground.alerts, door.said("out button: it is stuck")) == (True, 1)
    door.pin("out_button").drive_high()
    ground.run()
    assert "station_signals" not in ground.alerts


def test_the_mayday_button_must_be_held_and_then_shows_at_every_door(ground, door):
    other = ground.post("C")
    door.press("mayday_button", ms=1900)
    ground.run()
    assert (ground.alerts, door.sounding) == (set(), [])

    door.ready = False
    ground.run(4000)
    door.press("mayday_button", ms=5000)
    eventually(lambda: door.sounding == ["MAYDAY at this door: NO HUB, USE THE RADIO"])
    door.ready = True
    ground.run()
    [mayday] = ground.writer.board["maydays"]
    assert (mayday["subject"], mayday["location"]) == ("Door A", "Door A")
    assert door.sounding == other.sounding == ["MAYDAY: Door A"]
    assert door.station.outbox.position[1] == 1

    ground.order("resolve_mayday", by="Chief", reason="Found")
    ground.run()
    assert door.sounding == other.sounding == []


def test_a_pin_that_cannot_be_had_is_an_alert_and_the_rest_go_on(ground):
    with gpiozero.OutputDevice("GPIO25"):
        door = ground.post("A", gpio=True)
        assert door.tap("in", ANA).watch_pins(500)["in_light"] == [500]
    [alert] = [a for a in ground.writer.board["alerts"] if a["kind"] == "station_signals"]
    assert "buzzer: cannot use GPIO25" in alert["detail"]
