"""What the station's commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from wire.settings import StationSettings

Config = Annotated[Path, typer.Option(help="The file printed by 'allout hub station add'.")]
Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The station's folder. Default: this user's data folder."),
]
Readers = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PAD=DRIVER:ADDRESS",
        help="Such as in=pn532:/dev/ttyAMA0 or out=stdin: (repeat for each pad). "
        "Replaces the readers in the config file.",
    ),
]


def load_settings(config: Path) -> "StationSettings":
    from wire.refusal import Refusal
    from wire.settings import StationSettings, read_toml
    from wire.topics import check_station_name

    if not config.exists():
        raise Refusal(
            f"There is no {config}. Make it on the hub: allout hub station add NAME > station.toml"
        )
    settings = read_toml(config, StationSettings)
    check_station_name(settings.name)
    return settings
