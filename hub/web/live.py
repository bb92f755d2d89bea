"""WS /api/live: the board, then its changes, and a heartbeat each second.

Everything sent follows from a turn of the writer, so a stalled hub sends no heartbeat. Each
browser is sent the difference from what it last had, so a slow one skips ahead and holds up
nobody.
"""

import asyncio
import time
from contextlib import suppress

from fastapi import WebSocket, WebSocketDisconnect

from hub.web.views import Board, Row
from hub.writer import Writer

_BY_ID = ("members", "units")
_HEARTBEAT_S = 0.9  # the writer's next turn takes it to about a second


def changes(old: Board, new: Board) -> Row:
    """Long lists are sent as changed rows and removed ids. Anything else is sent whole."""
    found: Row = {}
    for key, value in new.items():
        if key == "now" or value == old[key]:
            continue
        if key in _BY_ID:
            before = {row["id"]: row for row in old[key]}
            found[key] = [row for row in value if before.pop(row["id"], None) != row]
            if before:
                found.setdefault("removed", {})[key] = list(before)
        else:
            found[key] = value
    return found


class Live:
    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._waiting: set[asyncio.Event] = set()

    def attach(self) -> None:
        """Call on the web server's loop, to be woken after each turn."""
        loop = asyncio.get_running_loop()

        def from_writer() -> None:
            with suppress(RuntimeError):  # the loop has closed: the hub is stopping
                loop.call_soon_threadsafe(self._wake_all)

        self._writer.on_board = from_writer

    async def serve(self, socket: WebSocket, greeting: Row) -> None:
        await socket.accept()
        sender = asyncio.create_task(self._send(socket, greeting))
        try:
            while (await socket.receive())["type"] != "websocket.disconnect":
                pass
        finally:
            sender.cancel()

    def _wake_all(self) -> None:
        for event in self._waiting:
            event.set()

    async def _send(self, socket: WebSocket, greeting: Row) -> None:
        turned = asyncio.Event()
        self._waiting.add(turned)
        sent: Board = {}
        beat_at = time.monotonic()
        try:
            while True:
                await turned.wait()
                turned.clear()
                board = self._writer.board
                if not sent:
                    await socket.send_json({"type": "board", **board, **greeting})
                elif changed := changes(sent, board):
                    await socket.send_json({"type": "changes", "now": board["now"], **changed})
                sent = board
                if time.monotonic() - beat_at >= _HEARTBEAT_S:
                    beat_at = time.monotonic()
                    await socket.send_json({"type": "heartbeat", "now": board["now"]})
        except (WebSocketDisconnect, RuntimeError):
            return
        finally:
            self._waiting.discard(turned)
