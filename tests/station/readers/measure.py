"""Real-time figures for the emulated PN532: python -m tests.station.readers.measure"""

import random
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median

from allout.emulated.pn532 import EmulatedPn532
from station.card import encode_card
from station.pads import PadWorker
from station.readers import make_reader
from tests.station.readers.cards import put_message
from tests.support.people import ANA
from tests.support.site import eventually
from wire.uptime import SystemUptime

TAPS = 300


def measure_taps(chip):
    held, read = {}, {}
    reader = make_reader(f"pn532:{chip.link}")
    pad = PadWorker(
        "in", reader, SystemUptime(), lambda _, tag, ms: read.setdefault(tag, time.monotonic())
    )
    pad.start()
    eventually(lambda: pad.health().ok)
    for n in range(TAPS):
        tag = f"04AA00{n:06X}80"
        held[tag] = time.monotonic()
        chip.hold(tag)
        time.sleep(0.1)
        chip.remove(tag)
        time.sleep(random.uniform(0.02, 0.06))
    pad.stop()
    ms = [1000 * (read[tag] - held[tag]) for tag in read]
    print(f"{len(read)} of {TAPS} taps of 100 ms; median {median(ms):.0f} ms, most {max(ms):.0f}")


def measure_card(chip, what, message):
    put_message(chip, ANA, message)
    chip.hold(ANA)
    ms = []
    with closing(make_reader(f"pn532:{chip.link}")) as reader:
        reader.open()
        for _ in range(20):
            reader.poll()
            start = time.monotonic()
            if reader.card():
                ms.append(1000 * (time.monotonic() - start))
    print(f"{len(ms)} of 20 reads of {what}; median {median(ms):.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, EmulatedPn532(Path(folder) / "pn532") as chip:
        measure_taps(chip)
        measure_card(chip, "a usual card", encode_card("Ana Marsh", "Birch Hill FD", "E1", True))
        measure_card(chip, "the longest card", encode_card("N" * 112))
