"""`allout station ...`"""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(help="Run a door station.", no_args_is_help=True)


@app.command()
def run(
    config: Annotated[
        Path, typer.Option(help="The file printed by 'allout hub station add'.")
    ] = Path("station.toml"),
    data: Annotated[Path | None, typer.Option(help="Folder for the journal.")] = None,
    reader: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PAD=DRIVER:ADDRESS",
            help="Such as in=pn532:/dev/ttyAMA0 or out=stdin: (repeat for each pad). "
            "Replaces the readers in the config file.",
        ),
    ] = None,
) -> None:
    """Read tags, journal each tap, and send it to the hub. Works with no hub in reach."""
    from station.pads import parse_readers
    from station.run import run_station
    from wire.folders import data_folder
    from wire.process import start_logging, stop_on_signal
    from wire.refusal import Refusal
    from wire.settings import StationSettings, read_toml
    from wire.topics import check_station_name

    start_logging()
    if not config.exists():
        raise Refusal(
            f"There is no {config}. Make it on the hub: allout hub station add NAME > station.toml"
        )
    settings = read_toml(config, StationSettings)
    check_station_name(settings.name)
    readers = parse_readers(reader or settings.readers)
    run_station(settings, readers, data_folder(data, "station"), stop_on_signal())
