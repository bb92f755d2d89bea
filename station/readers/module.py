"""What the 125 kHz modules share: each sends frames at a fixed rate on a serial port."""

from station.readers.address import Address
from station.readers.frames import Frames, Framing
from station.readers.one_way import OneWay
from station.readers.ports import port_caution
from station.readers.serial_source import SerialSource


class Module(OneWay):
    driver: str
    baud: int
    framings: tuple[Framing, ...]

    def __init__(self, address: str) -> None:
        super().__init__(Address(address, f"{self.driver}:/dev/ttyUSB0").device)
        self._warn(port_caution(self._path))

    def _source(self) -> SerialSource:
        return SerialSource(self._path, self.baud)

    def _parser(self) -> Frames:
        return Frames(self.framings, self._misread)
