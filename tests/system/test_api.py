import json
import re

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from hub.roles import Role
from tests.support.site import eventually

ISO = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}[+-]\d\d:\d\d"
LISTS = ("entries", "taps", "log", "riding-lists", "choices", "roster", "incidents")


@pytest.fixture
def hub(site):
    site.load_roster()
    site.start_hub()
    return site


def live(site, **headers):
    return connect(f"ws://{site.http}/api/live", additional_headers=headers, proxy=None)


def test_every_route_but_health_needs_a_token_and_each_role_has_its_limits(hub):
    with httpx.Client(base_url=hub.url, trust_env=False) as guest:
        assert guest.get("/healthz").status_code == 200
        for route in (
            "/",
            "/board/main.js",
            "/api/board",
            "/join/x",
            "/api/incidents/1",
            "/api/incidents/1/board",
            *(f"/api/{name}" for name in LISTS),
        ):
            assert guest.get(route).status_code == 401
            assert guest.get(route, headers={"Authorization": "Bearer x"}).status_code == 401
        assert guest.post("/api/commands", content=b"{").status_code == 401
        with pytest.raises(InvalidStatus, match="401"), live(hub):
            pass

        orders = [{"do": "enter", "member": "1", "door": "A"}, {"do": "check_in", "unit": "E1"}]
        expected = {Role.VIEW: [403, 403], Role.ENTRY: [200, 403], Role.COMMAND: [200, 200]}
        for role, statuses in expected.items():
            token = hub.department.new_token(role, None)
            assert guest.get(f"/join/{token}", follow_redirects=True).status_code == 200
            assert [guest.post("/api/commands", json=o).status_code for o in orders] == statuses

        elsewhere = {"Origin": "http://elsewhere.test"}
        assert guest.post("/api/commands", json=orders[0], headers=elsewhere).status_code == 403
        assert token not in hub.hub.output


def test_malformed_requests_are_refused_and_logged_and_the_next_goes_through(hub):
    cases = [
        (b"{", 422, "Invalid JSON"),
        (b"\xff", 422, "Invalid JSON"),
        (b"[" * 9000, 422, "Invalid JSON"),
        (b'{"do": "start_pat"}', 422, "the nearest is start_par"),
        (b'{"do": "enter", "member": 1, "door": "A"}', 422, "enter.member"),
        (b'{"do": "enter", "member": "1"}', 422, "enter.door"),
        (b'{"do": "check_in", "unit": "E1", "outsde": []}', 422, "outsde"),
        (b'{"do": "enter", "member": "4", "door": "A"}', 409, "no member 4"),
        (b'{"do": "close_incident"}', 409, "No incident is open"),
        (b" " * 70_000, 413, "at most"),
    ]
    for body, status, cause in cases:
        response = hub.client.post("/api/commands", content=body)
        assert (response.status_code, cause in response.json()["detail"]) == (status, True), body
    assert hub.hub.output.count("refused POST") == len(cases)
    assert hub.get("board")["incident"] is None
    assert hub.order("enter", member="004", door="A").json()["ok"]
    assert hub.inside() == {"004"}


def test_the_board_has_its_documented_shape_and_the_socket_follows_it(hub):
    with live(hub, Authorization=f"Bearer {hub.token}") as socket:

        def next_of(kind, field):
            """A token's first use reloads the roster, which can come as a change of its own."""
            messages = (json.loads(socket.recv(timeout=20)) for _ in range(30))
            return next(it[field] for it in messages if it["type"] == kind and field in it)

        first = json.loads(socket.recv(timeout=20))
        assert (first["type"], first["incident"], first["members"]) == ("board", None, [])
        hub.order("check_in", unit="E1")
        assert len(next_of("changes", "members")) == 4
        hub.order("enter", member="004", door="A")
        [changed] = next_of("changes", "members")
        assert re.fullmatch(ISO, next_of("heartbeat", "now"))

        board = hub.get("board")
        assert changed == board["members"][3]
        assert [changed[key] for key in ("id", "name", "unit", "status", "door")] == [
            *("004", "Dot Kerrin", "E1", "inside", "A")
        ]
        alert = board["alerts"][0]
        assert [alert[key] for key in ("kind", "subject", "priority", "acknowledged")] == [
            *("not_qualified", "004", "warning", False)
        ]
        [unit] = board["units"]
        assert [unit[key] for key in ("id", "members", "assignment")] == [
            *("E1", ["1", "2", "3", "004"], None)
        ]
        assert (board["incident"]["id"], board["incident"]["level"]) == ("1", 3)
        times = changed["entered_at"], changed["due_at"], alert["raised_at"], board["now"]
        assert all(re.fullmatch(ISO, time) for time in (*times, board["incident"]["opened_at"]))

        hub.order("check_out", member="1")
        assert next_of("changes", "removed") == {"members": ["1"]}


def test_only_a_commander_invites_and_the_link_signs_in_with_its_role(hub):
    asked = {"role": "entry", "name": "Door officer", "door": "Side C"}
    for role in (Role.ENTRY, Role.VIEW):
        lesser = {"Authorization": f"Bearer {hub.department.new_token(role, None)}"}
        for route in ("invitations", "sounder/test"):
            assert hub.client.post(f"/api/{route}", json=asked, headers=lesser).status_code == 403
    assert hub.client.post("/api/invitations", json={"role": "chief"}).status_code == 422
    assert "--sounder PIN" in hub.client.post("/api/sounder/test").json()["detail"]

    made = hub.client.post("/api/invitations", json=asked).json()
    assert "no other device" in made["caution"]
    token = re.fullmatch(rf"{hub.url}/join/(\w+)#/door/Side%20C", made["link"])[1]
    with live(hub, Authorization=f"Bearer {token}") as socket:
        greeting = json.loads(socket.recv(30))
    assert (greeting["role"], greeting["officer"]) == ("entry", "Door officer")
    assert token not in hub.hub.output

    by_name = hub.client.post("/api/invitations", json=asked, headers={"Host": "hub.test:80"})
    assert by_name.json()["link"].startswith("http://hub.test:80/join/")
    assert "caution" not in by_name.json()


def test_a_past_board_is_asked_for_by_incident_and_time(hub):
    hub.order("enter", member="1", door="A")
    then = hub.get("board")["now"]
    eventually(lambda: hub.get("board")["now"] > then)
    hub.order("exit", member="1", door="A")
    hub.order("close_incident", name="Elm Street")
    assert [(it["id"], it["name"]) for it in hub.get("incidents")] == [("1", "Elm Street")]
    assert hub.get(f"incidents/1/board?at={then}")["members"][0]["status"] == "inside"
    refused = {
        "2": 404,
        "x/board?at=2026-01-01T00:00Z": 404,
        "9" * 30: 404,
        "1/board": 422,
        "1/board?at=2026-01-01T00:00": 422,
        "1/board?at=9999-12-31T23:59-12:00": 422,
    }
    assert {
        path: hub.client.get(f"/api/incidents/{path}").status_code for path in refused
    } == refused
