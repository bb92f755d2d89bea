"""The ledger as the API's JSON. These run on the writer's thread."""

from hub.web.views.board import BoardView
from hub.web.views.lists import carrier, choices, entries, log, pool, riding_lists, roster, taps
from hub.web.views.rows import Board, Row, iso

__all__ = [
    "Board",
    "BoardView",
    "Row",
    "carrier",
    "choices",
    "entries",
    "iso",
    "log",
    "pool",
    "riding_lists",
    "roster",
    "taps",
]
