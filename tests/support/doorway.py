"""Whole stations and the hub's real writer in one thread, in virtual time, with no broker."""

from contextlib import ExitStack
from itertools import groupby
from unittest.mock import patch

import gpiozero
from gpiozero.pins.mock import MockFactory

from hub.link.downlink import MESSAGES
from station.readers import Reader
from station.run import Options, Station
from station.screen.desk import ACTION, Desk
from station.signals.terminal import Terminal
from tests.support.night import Machine, Night
from wire import topics
from wire.settings import GpioSettings, StationSettings

STEP_MS = 10
PINS = GpioSettings()


class Pad(Reader):
    def __init__(self, card=None, low_bytes=None):
        self.written, self.low_bytes = card, low_bytes

    def card(self):
        return self.written


class Transcript(Terminal):
    def __init__(self):
        super().__init__(None)
        self.close()
        self.lines = []

    def say(self, text, bells=0):
        self.lines.append(text)


class Post(Machine):
    """A station, and the connection that it is given in place of MQTT."""

    def __init__(self, ground, name, pads, gpio):
        self.folder, self.cleanup, self.ready = ground.folder / name, ExitStack(), True
        self.pads, self.gpio, self.inbox, self.sent = pads, gpio, [], []
        self.folder.mkdir()
        super().__init__(ground, name)
        self.start()

    def start(self):
        """Start the program again, in the same boot."""
        self.cleanup.close()
        settings = StationSettings(name=self.name, address="x:1", username="x", password="x")
        options = Options(self.folder, [(pad, Pad()) for pad in self.pads], gpio=self.gpio)
        self.terminal = Transcript()
        with patch("station.discovery.connect", self._connect):
            self.station = Station(settings, options, self.terminal, self, self.cleanup)
        self.desk = Desk(self.station)
        return self

    def _connect(self, _settings, on_message, **_):
        self.receive = on_message
        return self

    def reconnect(self):
        pass

    def publish(self, topic, payload):
        station, what = topics.parse_up(topic)
        self.sent.append(message := MESSAGES[what].decode(payload))
        if self.ready and (writer := self.night.writer):
            writer.deliver(station, message, self.night.hub.ms())

    def step(self):
        inbox, self.inbox = self.inbox, []
        for message in inbox:
            self.receive(*message)
        self.station.signals.step()
        self.station.uplink.step(self.station.check())

    def tap(self, pad, *tags, **reader):
        for tag in tags:
            self.night.true += STEP_MS
            self.station.door.read(pad, Pad(**reader), pad, tag, self.ms())
        return self

    def act(self, do, **fields):
        return self.desk.act(ACTION.validate_python({"do": do, **fields}))

    def pin(self, name):
        return gpiozero.Device.pin_factory.pin(getattr(PINS, name))

    def press(self, button, ms=100):
        self.pin(button).drive_low()
        self.night.run(ms, STEP_MS)
        self.pin(button).drive_high()
        self.night.run(100, STEP_MS)

    def watch_pins(self, ms):
        """For each output that came on, how long it was on each time."""
        names = [name for name in self.station.panel.pins if not name.endswith("button")]
        seen = {name: [] for name in names}
        for _ in range(ms // STEP_MS):
            self.night.run(STEP_MS, STEP_MS)
            for name in names:
                seen[name].append(self.pin(name).state)
        return {
            name: [len(list(run)) * STEP_MS for on, run in groupby(states) if on]
            for name, states in seen.items()
            if any(states)
        }

    @property
    def left(self):
        """Whole minutes, to the nearest, for each member whom it shows inside."""
        inside = self.desk.state()["inside"]
        return {row["id"]: row["left_ms"] and round(row["left_ms"] / 60_000) for row in inside}

    @property
    def sounding(self):
        return [alarm.text for alarm in self.station.lookout.status().alarms if alarm.sounding]

    def said(self, text):
        return sum(text in line for line in self.terminal.lines)


class Ground(Night):
    def __init__(self, folder):
        self.folder, self.posts = folder, {}
        gpiozero.Device.pin_factory = MockFactory()
        super().__init__()

    def close(self):
        for post in self.posts.values():
            post.cleanup.close()
        gpiozero.Device.pin_factory = None

    def post(self, name, pads=("in", "out"), gpio=False, linked=True):
        self.posts[name] = post = Post(self, name, pads, gpio)
        post.ready = linked
        self.run(5000)
        return post

    def publish(self, topic, payload):
        for post in self.posts.values():
            if post.ready and topic.startswith(topics.down(post.name, "+")[:-1]):
                post.inbox.append((topic, payload))

    def run(self, ms=3000, step_ms=100):
        for _ in range(ms // step_ms):
            for post in self.posts.values():
                post.step()
            self.wait(step_ms)

    def skip(self, minutes):
        """Let a long time pass, and then a few seconds in which everything catches up."""
        self.true += round(minutes * 60_000)
        self.run()
