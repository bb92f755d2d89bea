"""The Tags screen with a real station, from an empty pad to an incident. One hub serves it all."""

import re

from playwright.sync_api import expect

from hub.roles import Role
from hub.roster import records, sheet
from tests.support.browser import sign_in, touch, visit
from tests.support.site import eventually

A, B, C, RING, SPARE, LATE = (f"04CC0000000{digit}80" for digit in "ABCDEF")
ROSTER = "id,name,unit,interior\n" + "\n".join(
    ["1,Ana Marsh,E1,yes", "2,Ben Oduya,E1,yes", "3,Cyr Bélanger,E1,yes"]
    + [f"m{number},Member {number},T{number // 5},yes" for number in range(2000)]
)


def test_tags_are_enrolled_revoked_and_lent_by_touch(site, board_page):
    records.import_members(site.department, sheet.read_members(site.write("roster.csv", ROSTER)))
    site.start_hub()
    station, page = site.start_station("A", "in=stdin:"), board_page
    sign_in(page, site)
    touch(page, "Enrol tags here", re.compile("Door A"))

    def tap_for(name, *tags):
        expect(page.locator("#next")).to_have_text(name)
        expect(page.locator("#pad")).to_contain_text("Tap now")
        station.type(*tags)

    _walk_down_the_roster(site, page, station, tap_for)
    touch(page, "Rings")
    tap_for("E1", RING)
    expect(page.locator("#outcome")).to_contain_text(f"E1 has {RING}")
    touch(page, "Pool")
    tap_for("T1", SPARE)
    tap_for("T2")
    assert _holders(site) == {A: "1", B: "2", C: "1", RING: "E1", SPARE: "T1"}
    assert (site.get("board")["incident"], site.inside()) == (None, set())

    site.order("open_incident")
    expect(page.locator("#pad")).to_contain_text("Stop tapping")
    expect(page.locator("#pad")).to_contain_text("An incident has opened")
    station.said("taps count again")
    _revoke_and_restore(site, page, station)
    _lend(site, page, station)
    _refusals(site)


def _holders(site):
    return {row["tag"]: row["holder"] for row in site.get("tags") if not row["revoked"]}


def _walk_down_the_roster(site, page, station, tap_for):
    outcome = page.locator("#outcome")
    # The hub gives the tag, and its answer is lost.
    page.route("**/api/tags", _lose_first_answer())
    tap_for("Ana Marsh", A)
    tap_for("Ben Oduya", A)
    expect(outcome).to_contain_text("belongs to Ana Marsh")
    page.unroute("**/api/tags")

    # Polls are lost while a tag is tapped for Ben, and then he is skipped.
    polls = []
    page.route("**/watch", lambda route: (polls.append(route.request.url), route.abort()))
    expect(page.locator("#pad")).to_contain_text("Do not tap")
    station.type(LATE)
    watch = polls[0].partition(str(site.http.port))[2]
    eventually(lambda: LATE in site.client.post(watch).json()["reads"])
    touch(page, "Skip")
    page.unroute("**/watch")

    tap_for("Cyr Bélanger", B)
    expect(outcome).to_contain_text(f"Cyr Bélanger has {B}")
    touch(page, "Undo Cyr Bélanger", "Undo skipping Ben Oduya")
    tap_for("Ben Oduya", B)
    expect(page.locator("#next")).to_have_text("Cyr Bélanger")

    touch(page, re.compile("^Ana Marsh"), "Enrol a tag")
    page.get_by_label("Or type its id").fill(C.lower())
    touch(page, "Give")
    expect(outcome).to_contain_text(f"Ana Marsh has {C}")


def _lose_first_answer():
    lost = []

    def handle(route):
        if route.request.method != "POST" or lost:
            return route.continue_()
        headers = route.request.all_headers()
        headers.pop("origin")
        url = route.request.url.replace("hub.test", "127.0.0.1")
        lost.append(route.fetch(url=url, headers=headers))
        assert lost[0].ok
        return route.abort()

    return handle


def _revoke_and_restore(site, page, station):
    site.order("enter", member="1", door="A")
    touch(page, "Members")
    page.get_by_role("searchbox").fill(A)
    touch(page, re.compile("^Ana Marsh"), f"Revoke {A}")
    expect(page.locator("#panel")).to_contain_text("Ana Marsh is INSIDE")
    touch(page, "Revoke it")
    expect(page.locator("#panel")).to_contain_text("revoked")
    eventually(lambda: A not in _holders(site))
    station.type(A)
    eventually(lambda: site.inside() == {"1", f"tag:{A}"})
    touch(page, f"Restore {A}", "Restore it")
    eventually(lambda: site.inside() == {"1"})


def _lend(site, page, station):
    site.order("add_guest", name="Gil Aramburu")
    visit(page, "")
    touch(page, "Find")
    page.locator("#panel").get_by_role("searchbox").fill("Gil")
    touch(page, re.compile("^Gil"), "Lend a tag", "T1")
    eventually(lambda: site.get("pool")[0]["member"] == "guest:Gil Aramburu")
    station.type(SPARE)
    eventually(lambda: site.inside() == {"1", "guest:Gil Aramburu"})


def _refusals(site):
    def refusal(path, status, headers=None, **body):
        response = site.client.post(f"/api/{path}", json=body, headers=headers)
        assert response.status_code == status
        return response.json()["detail"]

    site.order("name_tag", tag=LATE, member="3")
    change = {"do": "add", "tag": LATE, "kind": "member", "holder": "2"}
    assert "lent to Cyr Bélanger" in refusal("tags", 409, **change)
    assert "not a tag id" in refusal("tags", 422, **change | {"tag": "nonsense"})
    assert "incident is open" in refusal("lent-pad", 409, station="A", pad="in")
    entry = {"Authorization": f"Bearer {site.department.new_token(Role.ENTRY, None)}"}
    for path in ("tags", "lent-pad", "lent-pad/1/watch", "lent-pad/1/end"):
        assert "Ask the commander" in refusal(path, 403, entry, **change)
    for path in ("tags", "pool"):
        assert site.client.get(f"/api/{path}", headers=entry).status_code == 403
