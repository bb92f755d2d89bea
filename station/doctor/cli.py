"""`allout station doctor`"""

import logging
from pathlib import Path

import typer

from station.options import Config, Data, Readers


def doctor(
    config: Config = Path("station.toml"), data: Data = None, reader: Readers = None
) -> None:
    """Check readers, permissions, UART, clock, disk, broker and hub, and give each fault's cure."""
    from station.doctor.machine import Machine
    from station.doctor.visit import examine, report

    logging.basicConfig(handlers=[logging.NullHandler()])  # each fault has its line in the report
    if not report(examine(config, data, reader or (), Machine())):
        raise typer.Exit(1)
