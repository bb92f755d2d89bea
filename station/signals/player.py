"""Works out which lights are lit, and whether the buzzer sounds, at each moment."""

from typing import get_args

from station.signals import patterns
from station.signals.patterns import ALARMS, CUES, CueName, Output, Pattern, Playing
from station.status import Status
from wire.rhythm import is_on

# A beep that began during another would not be heard to begin.
_BREAK_MS = 25


class Player:
    """A cue starts at once, and has an output to itself until it is over."""

    def __init__(self) -> None:
        self._cues: dict[Output, Playing] = {}
        self._standing: dict[Output, Playing] = {}
        self._buzzing = False

    def cue(self, name: CueName, now: int) -> None:
        pattern = dict(CUES[name])
        if name in ("button", "hub_lost"):
            if "buzzer" in self._cues:
                return  # what a tap meant matters more
        else:
            # The last person's direction is not this one's. Their warning runs its course.
            self._cues.pop("in_light", None)
            self._cues.pop("out_light", None)
        if self._buzzing:
            pattern["buzzer"] = (0, _BREAK_MS, *pattern["buzzer"])
        self._cues |= {output: Playing(rhythm, now) for output, rhythm in pattern.items()}

    def outputs(self, status: Status, now: int) -> dict[Output, bool]:
        self._cues = {output: cue for output, cue in self._cues.items() if not cue.is_over(now)}
        before, self._standing = self._standing, {}
        for output, rhythm in _standing(status).items():
            same = output in before and before[output].rhythm == rhythm
            self._standing[output] = before[output] if same else Playing(rhythm, now)
        values: dict[Output, bool] = dict.fromkeys(get_args(Output), False)
        for output, playing in (self._standing | self._cues).items():
            values[output] = is_on(playing.rhythm, now - playing.since_ms)
        self._buzzing = values["buzzer"]
        return values


def _standing(status: Status) -> Pattern:
    """The worst alarm has the lights, and the worst that is not silenced has the buzzer."""
    found = dict(patterns.IN_REACH if status.in_reach else patterns.OUT_OF_REACH)
    if status.reading_out:
        found |= patterns.READING_OUT
    if status.lent_pad:
        found |= patterns.ENROLLING
    for alarm in reversed(status.alarms):
        pattern = ALARMS[alarm.kind]
        found |= {out: it for out, it in pattern.items() if out != "buzzer" or alarm.sounding}
    return found
