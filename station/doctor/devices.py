"""Readers, pins, and the right to use them."""

import getpass
import queue
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

from station.doctor.finding import Finding
from station.doctor.machine import Machine
from station.pads import parse_readers
from station.readers import Reader, ReaderFault
from station.signals.panel import open_panel
from wire.gpio import NO_GPIO, NoGpio
from wire.settings import GpioSettings

HUNG_S = 8.0
_POLLS = 3  # one timeout on a busy machine is normal
_IN_USE = "in use by the running station, so not tried; stop it and run this again"


def device_paths(specs: Sequence[str]) -> list[str]:
    addresses = (spec.partition(":")[2].partition("?")[0] for spec in specs)
    return [address for address in addresses if address.startswith("/")]


def check_permissions(paths: Sequence[str], machine: Machine) -> Iterator[Finding]:
    """A missing device is left to its reader's check."""
    pins = ["/dev/gpiochip0"] if machine.is_pi else []
    present = [path for path in (*paths, *pins) if machine.path(path).exists()]
    denied = [path for path in present if not machine.may_use(machine.path(path))]
    for path in denied:
        cure = _how_to_be_let_in(machine.path(path), machine)
        yield Finding("warn" if path in pins else "FAIL", "permissions", f"{path}: {cure}")
    if not denied:
        found = f"this user may use {', '.join(present)}" if present else "no device file to check"
        yield Finding("ok", "permissions", found)


def _how_to_be_let_in(device: Path, machine: Machine) -> str:
    user, status = getpass.getuser(), device.stat()
    for line in (machine.read("/etc/group") or "").splitlines():
        group, _, number, members, *_ = (*line.split(":"), "", "", "")
        if number == str(status.st_gid) and group != "root" and status.st_mode & 0o060 == 0o060:
            if user in members.split(","):
                return f"{user} joined the {group} group after logging in; log in again"
            return f"denied; run sudo usermod -aG {group} {user}, and log in again"
    return (
        "denied, and no group may use it; if it is a serial console, turn that off, or else give "
        "it a group with a udev rule"
    )


def check_readers(specs: Sequence[str], running: bool) -> Iterator[Finding]:
    if running:
        yield Finding("warn", "readers", _IN_USE)
        return
    # Each stays open until all have been tried, which finds two names for one device.
    readers = parse_readers(specs)
    try:
        for spec, (_, reader) in zip(specs, readers, strict=True):
            if spec.endswith("=stdin:"):
                yield Finding("ok", "reader", f"{spec} takes typed ids, so there is nothing to try")
            else:
                yield _try_patiently(spec, reader)
    finally:
        for _, reader in readers:
            closer = threading.Thread(target=reader.close, daemon=True)
            closer.start()
            closer.join(HUNG_S)


def _try_patiently(spec: str, reader: Reader) -> Finding:
    outcome: queue.SimpleQueue[Finding] = queue.SimpleQueue()
    threading.Thread(target=lambda: outcome.put(_try(spec, reader)), daemon=True).start()
    try:
        return outcome.get(timeout=HUNG_S)
    except queue.Empty:
        return Finding("FAIL", "reader", f"{spec} has hung; unplug it and plug it in again")


def _try(spec: str, reader: Reader) -> Finding:
    pad = spec.partition("=")[0]
    try:
        reader.open()
        tag = _poll(reader)
    except ReaderFault as fault:
        return Finding("FAIL", "reader", f"{pad}: {fault}")
    except Exception as error:
        return Finding("FAIL", "reader", f"{spec}: an unexpected {error!r}; check the address")
    if reader.caution:
        return Finding("warn", "reader", f"{pad}: {reader.caution}")
    found = (
        f"reads tag {tag}" if tag else "is ready; to prove it, hold a tag there and run this again"
    )
    return Finding("ok", "reader", f"{spec} {found}")


def _poll(reader: Reader) -> str | None:
    faults = []
    for _ in range(_POLLS):
        try:
            if tag := reader.poll():
                return tag
        except ReaderFault as fault:
            faults.append(fault)
    if len(faults) > 1:
        raise faults[0]
    return None


def check_gpio(pins: GpioSettings | None, running: bool) -> Iterator[Finding]:
    if running:
        yield Finding("warn", "gpio", _IN_USE)
        return
    try:
        panel = open_panel(pins or GpioSettings())
    except NoGpio as error:
        if pins:
            yield Finding("FAIL", "gpio", f"the config has [gpio], but {error}. {NO_GPIO}")
        else:
            yield Finding("ok", "gpio", f"none, so signals show on the terminal. {NO_GPIO}")
        return
    problem = panel.problem
    panel.close()
    if problem:
        yield Finding("FAIL", "gpio", problem)
    else:
        yield Finding("ok", "gpio", "every pin opens; watch the self-test when the station starts")
