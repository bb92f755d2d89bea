"""The time of day, which no tap or alarm depends on. So it can be a warning, and no failure."""

from collections.abc import Iterator
from datetime import datetime

from station.doctor.finding import Finding
from station.doctor.machine import Machine

_APART_MS = 60_000
_HARMLESS = "Taps are timed by the hub, so this matters only to 'allout hub ingest --trust-clock'"


def check_clock(machine: Machine, now_s: float, ahead_of_hub_ms: int | None) -> Iterator[Finding]:
    found = f"{datetime.fromtimestamp(now_s).astimezone():%Y-%m-%d %H:%M %Z}"
    if machine.battery_clock is not None:
        found += ", with a battery clock" if machine.battery_clock else ", with no battery clock"
    if ahead_of_hub_ms is None:
        yield Finding("ok", "clock", f"{found}; not compared with the hub's. {_HARMLESS}")
        return
    found += f", {abs(ahead_of_hub_ms) / 1000:,.0f} s"
    found += " ahead of the hub" if ahead_of_hub_ms > 0 else " behind the hub"
    if abs(ahead_of_hub_ms) < _APART_MS:
        yield Finding("ok", "clock", f"{found}. {_HARMLESS}")
        return
    cure = "Set whichever is wrong with sudo date -s"
    if not machine.battery_clock:
        cure += ", and to keep it fit a DS3231 (dtoverlay=i2c-rtc,ds3231)"
    yield Finding("warn", "clock", f"{found}. {_HARMLESS}. {cure}")
