"""Sets the demo up, plays the fire once the link is opened, and takes it all down."""

import signal
import socket
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

from allout.demo import fire
from allout.demo.pads import Pads
from allout.demo.rig import LOOPBACK, Rig
from allout.emulated.pn532 import EmulatedPn532
from hub.web.server import WebServer
from wire.process import stop_on_signal
from wire.refusal import Refusal

_START_WITHIN_S = 90


class _Stopped(Exception):
    pass


def run_demo() -> None:
    stop = stop_on_signal()
    signal.signal(signal.SIGHUP, signal.getsignal(signal.SIGTERM))  # the terminal was closed
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="allout-demo-")))
        _say("Starting a hub, its broker and three stations with emulated PN532 readers...")
        chips = {
            place: cleanup.enter_context(EmulatedPn532(folder / f"pn532-{number}"))
            for number, place in enumerate(fire.PADS.values())
        }
        pads = Pads(chips)
        listener = cleanup.enter_context(socket.create_server((LOOPBACK, 0)))
        pads_url = f"http://{LOOPBACK}:{listener.getsockname()[1]}{pads.path}"
        server = threading.Thread(target=WebServer(pads.app(), listener).run, args=(stop,))
        server.start()
        cleanup.callback(server.join)
        cleanup.callback(stop.set)
        rig = cleanup.enter_context(closing(Rig(folder)))
        rig.start(chips, pads_url)
        try:
            _play(rig, pads, stop)
        except _Stopped:
            return


def _play(rig: Rig, pads: Pads, stop: threading.Event) -> None:
    def wait(until: Callable[[], bool] = lambda: False, deadline: float = float("inf")) -> bool:
        while not until():
            if stop.wait(0.1):
                raise _Stopped
            rig.check()
            if time.monotonic() >= deadline:
                return False
        return True

    if not wait(rig.ready, time.monotonic() + _START_WITHIN_S):
        logs = "\n".join(f"{name}: {rig.log(name)}" for name in fire.STATIONS)
        raise Refusal(f"The demo's stations did not reach its hub.\n{logs}")
    _say(
        "\nOpen this link. The fire starts when you do; touch the page once for sound.\n\n"
        f"  http://{rig.http}/join/{rig.visitor_token}\n\n"
        f"Every name is invented. The hub's data is in {rig.hub_data}\n"
        "Ctrl-C stops everything and removes it.\n"
    )
    wait(rig.visited)

    began = time.monotonic()
    rig.order("open_incident", name=fire.NAME)
    for step in fire.SCRIPT:
        wait(deadline=began + step.second)
        pads.story = step.story
        _say(f"{step.second:3.0f} s  {step.story}")
        for tag in step.tags:
            pads.tap(step.pad, tag)
        for unit, place in step.assignments:
            rig.order("assign", unit=unit, to=place)
    wait()


def _say(text: str) -> None:
    print(text, flush=True)
