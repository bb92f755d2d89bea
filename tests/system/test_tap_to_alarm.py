"""Emulated PN532 -> nfcpy -> station process -> broker -> hub process -> Chromium."""

from playwright.sync_api import expect

from tests.support.browser import sign_in
from tests.support.people import ANA, E1
from tests.support.site import eventually, present, seconds_between

POLICY = """
work_minutes = {30 = 0.1}
warn_minutes = 0.04
missing_after_minutes = 0.08
"""


def test_a_tap_shows_a_name_then_overdue_then_missing_and_their_own_tag_clears_it(site, board_page):
    site.load_roster()
    site.start_hub(policy=POLICY)
    post, way_in, way_out = site.chip("post"), site.chip("a"), site.chip("c")
    site.start_station("Command post", f"check-in=pn532:{post.link}")
    site.start_station("A", f"in=pn532:{way_in.link}", f"out=pn532:{site.chip('a-out').link}")
    site.start_station("C", f"out=pn532:{way_out.link}")
    page = board_page
    sign_in(page, site)
    page.get_by_role("button", name="Sound is off").click()
    expect(page.locator("header")).to_contain_text("sound on")
    banner, ana = page.locator(".banner:not([data-kind=par_due])"), page.locator(".row.inside")

    present(post, E1)
    expect(page.locator("#side [data-unit=E1]")).to_contain_text("crew of 4")

    present(way_in, ANA)
    expect(ana).to_contain_text("Ana Marsh")
    expect(ana).to_contain_text("Door A")
    [member] = [m for m in site.get("board")["members"] if m["status"] == "inside"]
    assert seconds_between(member["entered_at"], member["due_at"]) == 6

    expect(banner).to_contain_text("Overdue")
    expect(ana).to_contain_text("over")
    expect(banner).to_contain_text("Missing")
    expect(banner).to_contain_text("Ana Marsh · E1")
    assert 1320 in page.evaluate("tones")
    raised = {alert["kind"]: alert["raised_at"] for alert in site.get("board")["alerts"]}
    assert seconds_between(member["due_at"], raised["overdue"]) >= 0
    assert seconds_between(member["due_at"], raised["missing"]) >= 4.8

    present(way_out, E1)
    expect(page.locator("#side")).to_contain_text("nobody is out until they tap their own tag")
    expect(ana).to_have_count(1)

    present(way_out, ANA)
    expect(ana).to_have_count(0)
    expect(banner).to_contain_text("Cleared")
    assert site.alerts() == {("par_due", "incident")}
    banner.get_by_role("button", name="Acknowledge").click()
    expect(banner).to_have_count(0)

    [entry] = site.get("entries")
    assert (entry["member"], entry["entry_door"], entry["exit_door"]) == ("1", "A", "C")
    assert [(tap["station"], tap["pad"], tap["tag"]) for tap in site.get("taps")] == [
        ("Command post", "check-in", E1),
        ("A", "in", ANA),
        ("C", "out", E1),
        ("C", "out", ANA),
    ]
    eventually(lambda: [s["backlog"] for s in site.get("board")["stations"]] == [0, 0, 0])
