"""A TCP relay between a station and its broker, which can hold back the broker's replies."""

import select
import socket
import threading
from contextlib import suppress

from wire.address import Address


class Relay:
    def __init__(self, site):
        self.replies = True
        self.sent = b""
        self._broker = site.mqtt.host, site.mqtt.port
        self._listener = site.cleanup.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.address = Address(*self._listener.getsockname())
        self._stopping = threading.Event()
        thread = threading.Thread(target=self._serve)
        thread.start()
        site.cleanup.callback(thread.join)
        site.cleanup.callback(self._stopping.set)

    def _serve(self):
        while not self._stopping.is_set():
            if select.select([self._listener], [], [], 0.05)[0]:
                with suppress(OSError), self._listener.accept()[0] as station:
                    self._pass_on(station)

    def _pass_on(self, station):
        with socket.create_connection(self._broker) as broker:
            while not self._stopping.is_set():
                for end in select.select([station, *[broker] * self.replies], [], [], 0.05)[0]:
                    if not (data := end.recv(65536)):
                        return
                    if end is station:
                        self.sent += data
                    (broker if end is station else station).sendall(data)
