"""What an officer may ask for: the bodies of POST /api/commands, and the steps of a drill.

Each order checks itself against the scene, and becomes facts or is refused.
"""

# ruff: noqa: F403, F405

from difflib import get_close_matches
from typing import Annotated, get_args

from pydantic import BeforeValidator, Field

from hub.accountability.orders.command import *
from hub.accountability.orders.crews import *
from hub.accountability.orders.entry import *
from hub.accountability.orders.radio import *
from hub.accountability.orders.record import *

_Any = RecordOrder | CrewOrder | EntryOrder | CommandOrder | RadioOrder

ORDERS = {get_args(order.model_fields["do"].annotation)[0]: order for order in get_args(_Any)}


def _known(given: object) -> object:
    if isinstance(given, dict) and (do := str(given.get("do", ""))[:40]) not in ORDERS:
        if not do:
            raise ValueError("do: name the order")
        close = get_close_matches(do, ORDERS)
        advice = f"the nearest is {' or '.join(close)}" if close else "docs/orders.md lists them"
        raise ValueError(f"do: there is no order {do!r}; {advice}")
    return given


Order = Annotated[_Any, Field(discriminator="do"), BeforeValidator(_known)]
