"""Wires a station together and runs it."""

import sys
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from station.outbox import Outbox
from station.pads import DOWN_AFTER_MS, PadWorker
from station.readers import Reader
from station.signals import Signals
from station.uplink import Uplink
from wire.folders import sole_use
from wire.messages import Pad
from wire.settings import StationSettings
from wire.tags import is_random
from wire.uptime import SystemUptime


def run_station(
    settings: StationSettings,
    readers: Sequence[tuple[Pad, Reader]],
    folder: Path,
    stop: threading.Event,
) -> None:
    with sole_use(folder, "station"), ExitStack() as cleanup:
        uptime = SystemUptime()
        signals = Signals(sys.stdout)
        cleanup.callback(signals.close)
        outbox = Outbox(folder / "journal.db")
        cleanup.callback(outbox.close)

        def on_tap(pad: Pad, tag: str, uptime_ms: int) -> None:
            if is_random(tag):
                signals.not_a_tag(tag)
            elif outbox.add(uptime.boot, uptime_ms, pad, tag):
                signals.recorded(pad, tag)
            else:
                signals.not_on_disk(pad, tag)
            uplink.wake()

        pads = [PadWorker(pad, reader, uptime, on_tap) for pad, reader in readers]
        uplink = Uplink(settings, outbox, lambda: tuple(p.health() for p in pads), signals, uptime)
        print(f"Station {settings.name}: journal in {folder}. Ctrl-C stops it.", flush=True)
        for pad in pads:
            pad.start()
            cleanup.callback(pad.stop)

        # The first heartbeat waits for the readers, or every start would sound an alarm.
        patience = time.monotonic() + DOWN_AFTER_MS / 1000
        for pad in pads:
            pad.answered.wait(max(0, patience - time.monotonic()))
        uplink.run(stop)
