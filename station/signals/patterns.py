"""What each signal looks and sounds like. A rhythm is milliseconds on, off, on, and so on."""

from dataclasses import dataclass
from typing import Literal

from station.status import Kind

Output = Literal[
    "in_light",
    "out_light",
    "caution_light",
    "alarm_light",
    "link_light",
    "out_mode_light",
    "buzzer",
]
Pattern = dict[Output, tuple[int, ...]]
CueName = Literal[
    "in",
    "out",
    "counted",
    "in_doubtful",
    "out_doubtful",
    "counted_doubtful",
    "doubtful",
    "not_recorded",
    "enrolled",
    "button",
    "hub_lost",
    "self_test",
]

_WARBLE = (40, 40) * 5
_FLASHING = (125, 125) * 8
_LIT = (1000,)

# Each sound ends in a silence, which sets it apart from an alarm that was sounding.
CUES: dict[CueName, Pattern] = {
    "in": {"in_light": _LIT, "buzzer": (250, 300)},
    "out": {"out_light": _LIT, "buzzer": (80, 70, 80, 300)},
    "counted": {"in_light": _LIT, "out_light": _LIT, "buzzer": (80, 300)},
    "in_doubtful": {"in_light": _LIT, "caution_light": _FLASHING, "buzzer": (250, 100, *_WARBLE)},
    "out_doubtful": {
        "out_light": _LIT,
        "caution_light": _FLASHING,
        "buzzer": (80, 70, 80, 100, *_WARBLE),
    },
    "counted_doubtful": {
        "in_light": _LIT,
        "out_light": _LIT,
        "caution_light": _FLASHING,
        "buzzer": (80, 100, *_WARBLE),
    },
    "doubtful": {"caution_light": _FLASHING, "buzzer": _WARBLE},
    "not_recorded": {"alarm_light": (3000,), "buzzer": (1500, 300)},
    "enrolled": {"caution_light": (500,), "buzzer": (30, 60, 30, 60, 30, 300)},
    "button": {"buzzer": (20, 100)},
    "hub_lost": {"buzzer": (30, 400, 30, 400, 600, 300)},
    "self_test": {
        "in_light": (200,),
        "out_light": (0, 200, 200),
        "caution_light": (0, 400, 200),
        "alarm_light": (0, 600, 200),
        "link_light": (0, 800, 200),
        "out_mode_light": (0, 1000, 200),
        "buzzer": (0, 1200, 100, 100),
    },
}

# These repeat for as long as they hold.
ALARMS: dict[Kind, Pattern] = {
    "evacuation": {
        "alarm_light": (150, 150),
        "caution_light": (0, 150, 150),
        "buzzer": (900, 150, 900, 150, 900, 600),
    },
    "emergency": {"alarm_light": (125, 125), "buzzer": (200, 50, 200, 50, 200, 50, 200, 550)},
    "overdue": {"alarm_light": (500, 500), "buzzer": (500, 500)},
    "fault": {"caution_light": (1000,), "buzzer": (30, 150, 30, 4790)},
}
IN_REACH: Pattern = {"link_light": (1000,)}
OUT_OF_REACH: Pattern = {"link_light": (500, 500)}
READING_OUT: Pattern = {"out_mode_light": (1000,)}
ENROLLING: Pattern = {"caution_light": (100, 900)}


@dataclass(frozen=True)
class Playing:
    rhythm: tuple[int, ...]
    since_ms: int

    def is_over(self, now: int) -> bool:
        return now - self.since_ms >= sum(self.rhythm)
