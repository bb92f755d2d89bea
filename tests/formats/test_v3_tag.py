"""A tag that the third version wrote must be read by every later one."""

from contextlib import closing, suppress
from pathlib import Path

from allout.emulated.pn532 import EmulatedPn532
from station.readers import ReaderFault, make_reader
from tests.support.people import CYR
from tests.support.site import eventually
from wire.messages import Card

MEMORY = bytes.fromhex((Path(__file__).parent / "v3" / "tag.hex").read_text())


def test_the_tag(tmp_path):
    def card():
        with suppress(ReaderFault), closing(make_reader(f"pn532:{chip.link}")) as reader:
            reader.open()
            return reader.poll() and reader.card()
        return None

    with EmulatedPn532(tmp_path / "pn532", real_time=False) as chip:
        chip.ntag(CYR).memory[:] = MEMORY
        chip.hold(CYR)
        read = eventually(card)
    assert read == Card(name="Cyr Bélanger", agency="Birch Hill FD", unit="E1", interior=True)
