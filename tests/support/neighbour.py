"""Another department's hub: it advertises itself, and turns every station away.

Run it only inside tests.support.lan, as: python -m tests.support.neighbour HOST
"""

import socket
import sys
import threading
from contextlib import suppress

from hub.link.advertiser import advertise
from wire.address import Address
from wire.process import start_logging

NOT_AUTHORISED = b"\x20\x02\x00\x05"

if __name__ == "__main__":
    start_logging()
    listener = socket.create_server(("0.0.0.0", 1883))
    theirs = Address(sys.argv[1], 1883), lambda: ["their-own-password"], threading.Event()
    threading.Thread(target=advertise, args=theirs, daemon=True).start()
    while True:
        caller, _ = listener.accept()
        print(f"called at {caller.getsockname()[0]}", flush=True)
        with caller, suppress(OSError):
            caller.recv(1000)
            caller.sendall(NOT_AUTHORISED)
