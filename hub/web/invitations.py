"""Signing in another device: a new token, as a link and a QR code."""

from urllib.parse import quote

import segno
from pydantic import BaseModel, ConfigDict

from hub.accountability.orders.base import Name
from hub.network import from_outside
from hub.roles import Role
from hub.store.department import Department
from hub.web.views import Row
from wire.address import Address, is_loopback

_ONLY_HERE = (
    "This hub listens on this machine alone, so no other device can open the link. "
    "Start it with --http 0.0.0.0:PORT."
)


class Invitation(BaseModel):
    model_config = ConfigDict(extra="forbid")

    role: Role
    name: Name | None = None
    door: Name | None = None


def invite(asked: Invitation, department: Department, host: str, listening: Address) -> Row:
    """`host` is how the asker reached the hub, which is best unless they are on the hub itself."""
    if _is_loopback(host):
        host = str(from_outside(listening))
    link = f"http://{host}/join/{department.new_token(asked.role, asked.name)}"
    if asked.door:
        link += f"#/door/{quote(asked.door, safe='')}"
    code = segno.make(link, error="m").svg_data_uri(border=4, light="#fff", omitsize=True)
    return {"link": link, "qr": code} | ({"caution": _ONLY_HERE} if _is_loopback(host) else {})


def _is_loopback(host: str) -> bool:
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return not name or is_loopback(name)
