"""The text from a one-way reader on a serial port."""

from time import monotonic

from station.readers import ReaderFault
from station.readers.ports import close_port, open_port


class SerialSource:
    def __init__(self, path: str, baud: int) -> None:
        self._path = path
        self._port = open_port(path, baud)

    def read(self) -> list[tuple[str, float]]:
        quiet_until = monotonic()
        try:
            data = self._port.read(1)
            data += self._port.read(self._port.in_waiting)
        except Exception as error:  # not only OSError, if it is closed under us
            raise ReaderFault(f"{self._path}: the port has gone; check the cable") from error
        return [(data.decode("latin-1"), monotonic() if data else quiet_until)]

    def close(self) -> None:
        close_port(self._port)
