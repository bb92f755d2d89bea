"""Adding a station: its password, and the one file that it needs."""

import tomli_w

from hub.network import from_outside
from hub.options import DEFAULT_MQTT
from hub.store.department import Department
from wire import topics
from wire.address import Address
from wire.settings import StationSettings

BROKER_SETTING = "broker_address"

_HEADING = "# An AllOut station. This file holds its password: keep it private.\n"
_READERS_HINT = """
# Readers can stand here instead of on the command line:
# readers = ["in=pn532:/dev/ttyAMA0", "out=pn532:/dev/ttyUSB0"]
"""


def station_toml(department: Department, name: str, address: Address | None) -> str:
    topics.check_station_name(name)
    last_served = Address.parse(department.setting(BROKER_SETTING) or DEFAULT_MQTT)
    settings = StationSettings(
        name=name,
        address=str(address or from_outside(last_served)),
        username=topics.level(name),
        password=department.add_station(name),
    )
    body = tomli_w.dumps(settings.model_dump(exclude_defaults=True))
    return _HEADING + body + _READERS_HINT
