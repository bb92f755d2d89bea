"""The strip along the foot of the demo's board, where a visitor taps tags on emulated readers."""

import secrets
from collections.abc import Mapping
from pathlib import Path

from fastapi import FastAPI, HTTPException
from fastapi.staticfiles import StaticFiles
from pydantic import BaseModel

from allout.demo import fire
from allout.emulated.pn532 import EmulatedPn532


class _Tap(BaseModel):
    pad: str
    tag: str


class Pads:
    def __init__(self, chips: Mapping[tuple[str, str], EmulatedPn532]) -> None:
        self.story = "An invented house fire is about to start."
        self.path = f"/{secrets.token_hex(8)}/"
        """Hard to guess, so that no other page in the browser can tap."""
        self._chips = chips

    def tap(self, pad: str, tag: str) -> None:
        """Hold the tag to the emulated chip. Everything after that is the real product."""
        self._chips[fire.PADS[pad]].tap(fire.TAGS[tag])

    def app(self) -> FastAPI:
        app = FastAPI(openapi_url=None)

        @app.get(f"{self.path}state")
        def state() -> dict[str, object]:
            return {"story": self.story, "pads": list(fire.PADS), "tags": list(fire.TAGS)}

        @app.post(f"{self.path}tap", status_code=204)
        def tap(asked: _Tap) -> None:
            if asked.pad not in fire.PADS or asked.tag not in fire.TAGS:
                raise HTTPException(404, "The demo has no such pad or tag.")
            self.tap(asked.pad, asked.tag)

        page = StaticFiles(directory=Path(__file__).parent / "page", html=True)
        app.mount(self.path.rstrip("/"), page)
        return app
