"""What Linux says of this machine. Tests give a scratch tree as its root."""

import os
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Machine:
    root: Path = Path("/")

    def path(self, absolute: str) -> Path:
        return self.root / absolute.lstrip("/")

    def read(self, absolute: str) -> str | None:
        try:
            return self.path(absolute).read_text("utf-8-sig", errors="replace")
        except OSError:
            return None

    def may_use(self, device: Path) -> bool:
        return os.access(device, os.R_OK | os.W_OK)

    @property
    def is_pi(self) -> bool:
        return self.model.startswith("Raspberry Pi")

    @property
    def model(self) -> str:
        return (self.read("/proc/device-tree/model") or "").strip("\0\n ")

    @property
    def battery_clock(self) -> bool | None:
        """None where the system does not say."""
        if not self.path("/sys/class").is_dir():
            return None
        # A Pi 5 always has a clock, and gives its battery's microvolts: near none if unfitted.
        volts = (
            self.read(f"/sys/class/rtc/{clock.name}/battery_voltage")
            for clock in self.path("/sys/class/rtc").glob("rtc*")
        )
        return any(it is None or not it.strip().isdecimal() or int(it) > 1_000_000 for it in volts)
