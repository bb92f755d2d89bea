"""Who is asking: a bearer token, or the cookie that a sign-in link leaves."""

from urllib.parse import urlsplit

from fastapi import HTTPException
from fastapi.requests import HTTPConnection

from hub.follower import Follower
from hub.store.department import Officer

SIGN_IN = (
    "Sign in first. On the hub, run 'allout hub token --role command', then open /join/TOKEN "
    "or send 'Authorization: Bearer TOKEN'."
)


def cookie_name(connection: HTTPConnection) -> str:
    # Cookies ignore ports, and a demo beside a real hub must not sign the commander out.
    _, port = connection.scope["server"]
    return f"allout_{port}"


def identify(connection: HTTPConnection, follower: Follower) -> Officer:
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        token = connection.cookies.get(cookie_name(connection), "")
        if token and not _from_own_page(connection):
            raise HTTPException(403, "That came from another site's page. Use the hub's own board.")
    officer = follower.officer(token.strip()) if token else None
    if officer is None:
        raise HTTPException(401, SIGN_IN, {"WWW-Authenticate": "Bearer"})
    return officer


def _from_own_page(connection: HTTPConnection) -> bool:
    origin = connection.headers.get("origin")
    try:
        return origin is None or urlsplit(origin).netloc == connection.headers.get("host")
    except ValueError:
        return False
