"""`allout station tag ...`"""

import json
import sys
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from wire.messages import Card

app = typer.Typer(help="Write and read the card on a tag.", no_args_is_help=True)

Device = Annotated[
    str, typer.Option("--reader", metavar="DRIVER:ADDRESS", help="Such as pn532:/dev/ttyUSB0.")
]
Timeout = Annotated[float, typer.Option(min=0, help="Seconds to wait for a tag.")]
_QUALIFICATIONS = {True: "interior", False: "not interior", None: None}


@app.command()
def write(
    device: Device,
    name: Annotated[str, typer.Option(help="The member's name.")],
    agency: Annotated[str | None, typer.Option(help="Their department.")] = None,
    unit: Annotated[str | None, typer.Option(help="Their usual unit.")] = None,
    interior: Annotated[
        bool | None,
        typer.Option("--interior/--no-interior", help="Whether they are qualified to go inside."),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Erase content that is not a card.")
    ] = False,
    timeout: Timeout = 30,
) -> None:
    """Put a member's name on a tag, for hubs that do not have them in the roster."""
    from station.card import decode_card, encode_card
    from station.readers import desk, make_reader
    from wire.process import start_logging

    start_logging()
    message = encode_card(name, agency, unit, interior)
    reader = desk.check_can_write(make_reader(device))
    with desk.opened(reader):
        print("Lay the tag on the reader, and leave it there.", file=sys.stderr)
        tag = desk.wait_for_tag(reader, timeout)
        replaced = desk.write_card(reader, tag, message, overwrite)
    print(f"Tag {tag} now reads: {_describe(decode_card(message))}")
    if replaced:
        print(f"It used to read: {_describe(replaced)}")


@app.command()
def read(
    device: Device,
    as_json: Annotated[bool, typer.Option("--json", help="Print {tag, card, note}.")] = False,
    timeout: Timeout = 30,
) -> None:
    """Print a tag's id, and its card if it has one."""
    from station.readers import desk, make_reader
    from wire.process import start_logging

    start_logging()
    reader = make_reader(device)
    with desk.opened(reader):
        print("Lay the tag on the reader, and leave it there.", file=sys.stderr)
        tag = desk.wait_for_tag(reader, timeout)
        card, note = desk.read_card(reader, tag)
    if as_json:
        print(json.dumps({"tag": tag, "card": card and card.model_dump(), "note": note}))
    elif card:
        print(f"Tag {tag} reads: {_describe(card)}")
    else:
        print(f"Tag {tag} gave no card: {note}.")


def _describe(card: "Card | None") -> str:
    parts = (card.name, card.agency, card.unit, _QUALIFICATIONS[card.interior]) if card else ()
    return ", ".join(filter(None, parts))
