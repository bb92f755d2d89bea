"""The built-in drills. Each expected time is worked out from the drill and docs/rules.md."""

import pytest

from allout.replay.command import BUILT_IN
from allout.replay.drill import read_drill
from allout.replay.player import clock, play

SPARE = "tag:04D0000000990A"

SOUNDS = {
    "well-run": [],
    "false-par": [
        "alone 12 10:00 15:30",
        "par_mismatch Engine 1 10:45 16:00",
        "contact_due Engine 1 12:00 15:30",
        "missing 12 13:10 15:30",
        "par_due incident 13:10 16:10",
        "time_warning 12 15:00 15:30",
    ],
    "mayday": [
        "mayday 13 07:30 15:00",
        "par_due incident 07:30 11:00",
        "missing 13 08:20 14:00",
        "par_unanswered Truck 2 10:30 11:00",
        "contact_due Engine 1 12:00 14:00",
    ],
    "evacuation": [
        "par_due incident 08:00 13:00",
        "alone 22 11:00 12:00",
        "missing 22 11:10 12:00",
        "par_due incident 14:00 15:00",
    ],
    # 60 bar in 8 minutes leaves 18.8 to the alarm at 99 bar, of which 10 are for travel and decon.
    "hazmat": ["time_warning 52 18:48 21:00"],
    "volunteers": [
        f"unknown_tag {SPARE} 05:00 06:30",
        "alone 61 06:00 06:40",
        f"alone {SPARE} 06:00 06:30",
        "alone 62 06:30 06:40",
        "not_qualified 14 10:00 10:30",
    ],
    "late-taps": [
        "contact_due Engine 1 12:00 19:00",
        *(f"time_warning {member} 15:00 18:00" for member in (11, 12, 13)),
        *(f"overdue {member} 18:00 19:00" for member in (11, 12, 13)),
        *(f"time_warning {member} 19:00 20:30" for member in (41, 42)),
        "contact_due Engine 4 19:00 19:30",
        "par_due incident 20:00 21:30",
    ],
}


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_drill_sounds_what_it_is_meant_to_teach_and_ends_with_all_out(name):
    replay = play(read_drill(BUILT_IN[name]))
    assert [
        f"{a['kind']} {a['subject']} {clock(a['raised_s'] * 1000)} {clock(a['cleared_s'] * 1000)}"
        for a in replay.alerts
        if a["priority"] != "advisory"
    ] == SOUNDS[name]
    assert [m for m in replay.board["members"] if m["status"] == "inside"] == []
