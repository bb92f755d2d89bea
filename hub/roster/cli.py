"""`allout hub roster ...`"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Annotated

import typer

from hub.options import Data, open_department

app = typer.Typer(help="Load and list members and apparatus.", no_args_is_help=True)

_LISTED = ("id", "name", "unit", "agency", "rank", "interior", "cylinder")


@app.command("import")
def import_(
    file: Annotated[
        Path, typer.Argument(help="CSV: id,name,agency,unit,rank,interior,cylinder,tags")
    ],
    data: Data = None,
    apparatus: Annotated[
        bool, typer.Option("--apparatus", help="The file lists units: unit,type,agency,tags")
    ] = False,
) -> None:
    """Add or update members, or apparatus, from a CSV file. All or nothing."""
    from hub.roster import records
    from hub.roster.sheet import read_apparatus, read_members

    sheet = read_apparatus(file) if apparatus else read_members(file)
    with open_department(data) as department:
        if apparatus:
            imported = records.import_apparatus(department, sheet)
            units = records.load_roster(department).units
            for unit in imported.ids:
                print(f"Imported {unit}: {len(units[unit].riding_list)} on its riding list.")
        else:
            imported = records.import_members(department, sheet)
            total, new = len(imported.ids), imported.new
            print(f"Imported {total} members: {new} new, {total - new} updated.")
    for line in imported.left_out:
        print(f"Left out, {line}.", file=sys.stderr)
    if sheet.ignored:
        print(f"Columns ignored, and not stored: {', '.join(sheet.ignored)}", file=sys.stderr)


@app.command("list")
def list_(
    data: Data = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """List the members."""
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from hub.roster.records import load_roster

    with open_department(data) as department:
        roster = load_roster(department)
    tags = defaultdict(list)
    for tag, holder in roster.tags.items():
        tags[holder].append(tag)

    if as_json:
        rows = [
            {name: getattr(m, name) for name in _LISTED} | {"tags": tags[m]}
            for m in roster.members.values()
        ]
        print(json.dumps(rows, indent=2))
    elif not roster.members:
        print("The roster is empty. Load one with: allout hub roster import FILE")
    else:
        titles = ("id", "name", "agency", "unit", "rank", "interior", "cyl")
        columns = [Column(title, overflow="fold") for title in titles]
        table = Table(*columns, Column("tags", no_wrap=True), box=None, pad_edge=False)
        for m in roster.members.values():
            interior = {True: "yes", False: "no", None: "unknown"}[m.interior]
            cells = (
                m.id,
                m.name,
                m.agency,
                m.unit,
                m.rank,
                interior,
                m.cylinder,
                "\n".join(tags[m]),
            )
            table.add_row(*(Text(str(cell or "")) for cell in cells))
        Console(width=None if sys.stdout.isatty() else 500).print(table)
