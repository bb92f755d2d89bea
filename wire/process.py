"""What every long-running command does: log to the terminal, and stop when asked."""

import logging
import signal
import threading


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%H:%M:%S")
    for package in ("allout", "hub", "station", "wire"):
        logging.getLogger(package).setLevel(logging.INFO)


def stop_on_signal() -> threading.Event:
    """Return an event that Ctrl-C or SIGTERM sets."""
    stop = threading.Event()

    def set_later(*_: object) -> None:
        # A handler runs on the main thread, which may be holding the event's own lock.
        threading.Thread(target=stop.set).start()

    signal.signal(signal.SIGINT, set_later)
    signal.signal(signal.SIGTERM, set_later)
    return stop
