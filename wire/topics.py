"""MQTT topics. A station writes only under `up/ITS-NAME` and reads only `down/ITS-NAME`."""

import re
from typing import Literal
from urllib.parse import quote, unquote

from wire.refusal import Refusal

ROOT = "allout/v1"
HUB_USER = "allout-hub"
HUB_PING = f"{ROOT}/hub/ping"
EVERY_STATION = f"{ROOT}/up/+/+"

_STATION_NAME = re.compile(r"\w(?:[\w .-]{0,30}\w)?")


def check_station_name(name: str) -> str:
    if not _STATION_NAME.fullmatch(name) or name == HUB_USER:
        raise Refusal(
            f"{name[:40]!r} cannot name a station. Use up to 32 letters, digits, spaces, dots "
            "or dashes, starting and ending with a letter or digit, such as A or 'Side C'."
        )
    return name


def level(station: str) -> str:
    """A station's topic level and user name. nats-server allows no dots or spaces in either."""
    return quote(station, safe="").replace(".", "%2E")


def up(station: str, what: Literal["taps", "heartbeat", "probe", "+"]) -> str:
    return f"{ROOT}/up/{level(station)}/{what}"


def down(station: str, what: Literal["confirm", "pulse", "piece", "probe", "+"]) -> str:
    return f"{ROOT}/down/{level(station)}/{what}"


def parse_up(topic: str) -> tuple[str, str]:
    """Split a station's topic into its name and the kind of message."""
    station, _, what = topic.removeprefix(f"{ROOT}/up/").partition("/")
    return check_station_name(unquote(station)), what
