"""A Raspberry Pi's serial port, which as shipped is off, or is Bluetooth's or a console's."""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from station.doctor.finding import Finding
from station.doctor.machine import Machine

# The [sections] of config.txt that each model reads. The first pattern that matches counts.
_SECTIONS = {
    r"Pi 500": {"pi5", "pi500"},
    r"Pi 5": {"pi5"},
    r"Module 5": {"pi5", "cm5"},
    r"Pi 400": {"pi4", "pi400"},
    r"Pi 4": {"pi4"},
    r"Module 4": {"pi4", "cm4"},
    r"Pi 3 .*Plus": {"pi3", "pi3+"},
    r"Pi 3": {"pi3"},
    r"Zero 2": {"pi0", "pi0w", "pi02"},
    r"Zero W": {"pi0", "pi0w"},
    r"Zero": {"pi0"},
    r"Pi 2": {"pi2"},
}
_WITH_BLUETOOTH = {"pi3", "pi4", "pi0w"}
_FREES_THE_UART = ("disable-bt", "miniuart-bt", "pi3-disable-bt", "pi3-miniuart-bt")
_ON_BOARD = re.compile(r"ttyAMA\d+|ttyS0|serial[01]")


def check_uart(paths: Sequence[str], machine: Machine) -> Iterator[Finding]:
    ports = {path: name for path in paths if _ON_BOARD.fullmatch(name := _name(path, machine))}
    if not (machine.is_pi and ports):
        yield Finding("ok", "uart", "no reader is on a Raspberry Pi's own serial port")
        return
    boot = next(
        (it for it in ("/boot/firmware", "/boot") if machine.read(f"{it}/config.txt")), None
    )
    if boot is None:
        yield Finding("warn", "uart", "cannot read /boot/firmware/config.txt; mount it")
        return
    for path, name in ports.items():
        findings = [*_check_config(path, name, boot, machine), *_check_console(name, boot, machine)]
        if not findings and not machine.path(path).exists():
            cure = "reboot" if name == "ttyAMA0" else "use /dev/ttyAMA0, or add that UART's overlay"
            findings.append(Finding("FAIL", "uart", f"there is no {path} yet; {cure}"))
        yield from findings or [Finding("ok", "uart", f"{path} is set up for a {machine.model}")]


def _name(path: str, machine: Machine) -> str:
    return machine.path(path).resolve().name


def _check_config(path: str, name: str, boot: str, machine: Machine) -> Iterator[Finding]:
    if name == "ttyAMA10":
        yield Finding("warn", "uart", f"{path} is the debug port; the header's is /dev/ttyAMA0")
    if name == "ttyS0":
        cure = "add dtoverlay=disable-bt, and use /dev/ttyAMA0"
        yield Finding("warn", "uart", f"{path} is the mini UART, which drops bytes; {cure}")
    if name != "ttyAMA0":
        return
    sections = next((it for model, it in _SECTIONS.items() if re.search(model, machine.model)), ())
    values, overlays = _read_config(f"{boot}/config.txt", {"all", *sections}, machine)
    missing = []
    if "pi5" in sections:
        on = any(values.get(it) in ("on", "1", "true", "yes") for it in ("uart0", "uart0_console"))
        if not on and not overlays & {"uart0", "uart0-pi5"}:
            missing.append("dtparam=uart0=on")
    else:
        if values.get("enable_uart") != "1":
            missing.append("enable_uart=1")
        if _WITH_BLUETOOTH.intersection(sections) and overlays.isdisjoint(_FREES_THE_UART):
            missing.append("dtoverlay=disable-bt")
    if missing:
        cure = f"add {' and '.join(missing)} under [all] in {boot}/config.txt, and reboot"
        yield Finding("FAIL", "uart", f"{path} is not on the header's pins; {cure}")


def _read_config(
    path: str, sections: set[str], machine: Machine
) -> tuple[dict[str, str], set[str]]:
    """The settings and parameters that apply to this model, and its overlays."""
    values: dict[str, str] = {}
    overlays: set[str] = set()
    applies = True
    for line in _lines(path, machine):
        key, _, value = line.partition("=")
        if line.startswith("["):
            applies = line.strip("[]").lower() in sections
        elif applies and key == "dtoverlay":
            overlays.add(re.split("[,:]", value)[0])
        elif applies and key == "dtparam":
            for parameter, _, setting in (it.partition("=") for it in value.split(",")):
                values[parameter] = setting or "on"
        elif applies:
            values[key] = value
    return values, overlays


def _lines(path: str, machine: Machine, depth: int = 3) -> Iterator[str]:
    for line in map(str.strip, (machine.read(path) or "").splitlines()):
        if line.startswith("include ") and depth:
            yield from _lines(str(PurePath(path).parent / line.split()[1]), machine, depth - 1)
        else:
            yield line


def _check_console(name: str, boot: str, machine: Machine) -> Iterator[Finding]:
    def console(file: str) -> str | None:
        for word in (machine.read(file) or "").split():
            if word.startswith("console="):
                port = _name("/dev/" + word.removeprefix("console=").partition(",")[0], machine)
                # Until its link exists, serial0 is to be the header's port, except on a Pi 5.
                if port == name or (port == "serial0" and not re.search(" 5", machine.model)):
                    return word
        return None

    if word := console(f"{boot}/cmdline.txt"):
        cure = f"take {word} out of {boot}/cmdline.txt, and reboot"
        yield Finding("FAIL", "uart", f"a login console shares {name}; {cure}")
    elif console("/proc/cmdline"):
        yield Finding("FAIL", "uart", f"a login console is still running on {name}; reboot")
