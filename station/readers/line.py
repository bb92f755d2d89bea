"""Any reader that sends each id as a line of text on a serial port."""

from station.readers.address import Address
from station.readers.formats import FORMATS
from station.readers.lines import Lines
from station.readers.one_way import OneWay, Source
from station.readers.ports import port_caution
from station.readers.serial_source import SerialSource

_BAUDS = {str(baud): baud for baud in (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)}


class Line(OneWay):
    def __init__(self, address: str) -> None:
        given = Address(address, "line:/dev/ttyUSB0?format=hex", ("format", "baud", "repeats"))
        super().__init__(given.device)
        self._format = given.choice("format", FORMATS)
        self._baud = given.choice("baud", _BAUDS, "9600")
        self.repeats = given.flag("repeats")
        self.low_bytes = self._format.low_bytes
        self._warn(port_caution(self._path))

    def _source(self) -> Source:
        return self._drained(SerialSource(self._path, self._baud))

    def _parser(self) -> Lines:
        return Lines(self._format, self._misread)
