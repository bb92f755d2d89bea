"""Time since boot: the one clock that nobody can set."""

import math
import time
import uuid
from pathlib import Path
from typing import Protocol

_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
# CLOCK_BOOTTIME keeps counting while a laptop sleeps, as a firefighter's air does.
_CLOCK = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)
_DRIFT = 100e-6  # two crystals, each within 50 parts in a million


def drift(span_ms: int) -> int:
    """The most that two machines' uptimes can part in this long."""
    return math.ceil(abs(span_ms) * _DRIFT)


class Uptime(Protocol):
    """Two readings can be compared only if they have the same `boot`."""

    boot: str

    def ms(self) -> int: ...


class SystemUptime:
    def __init__(self) -> None:
        self._zero = 0
        try:
            self.boot = _BOOT_ID.read_text().strip()
        except OSError:
            # With no boot id (macOS), each run of the program counts as a boot of its own.
            self.boot = uuid.uuid4().hex
            self._zero = self.ms()

    def ms(self) -> int:
        return time.clock_gettime_ns(_CLOCK) // 1_000_000 - self._zero
