"""Banners and sound, and a hub that stops answering."""

import re
import signal
from contextlib import closing

from playwright.sync_api import expect

from hub.roles import Role
from hub.roster import records, sheet
from tests.support.browser import device, open_unit, sign_in, touch, visit
from tests.support.site import eventually

EMERGENCY, WARNING, LOST, EVACUATION = 1320, 780, 520, 1760


def hears(page, tone):
    page.evaluate("tones.length = 0")
    page.wait_for_function(f"() => tones.includes({tone})")


def silent(page, ms):
    page.evaluate("tones.length = 0")
    page.wait_for_timeout(ms)
    return page.evaluate("tones") == []


def test_a_crews_alerts_are_one_banner_and_two_tablets_stay_in_step(site, chromium, board_page):
    site.load_roster()
    site.start_hub(policy="work_minutes = {30 = 0.005}\nalone_minutes = 10")
    page = board_page
    sign_in(page, site)
    expect(page.locator("#sound-off")).to_be_visible()
    site.order("assign", unit="E1", to="Division 2", task="Search")
    site.order("enter", member="3", door="C")
    site.order("report_par", unit="E1", count=1)
    expect(page.locator(".banner")).to_contain_text("PAR mismatch")
    assert page.evaluate("tones") == []
    page.locator("#sound-off").tap()
    expect(page.locator("#sound-off")).to_have_count(0)
    hears(page, WARNING)

    for member in ("1", "2", "004"):
        site.order("enter", member=member, door="A")
    eventually(lambda: len(site.alerts()) == 5)
    banner = page.locator(".banner")
    expect(banner).to_contain_text("Marsh, Oduya, Kerrin · E1")
    expect(banner).to_contain_text(re.compile(r"Door A at \d\d:\d\d, Division 2, Search.*PAR mis"))
    hears(page, EMERGENCY)

    with device(chromium) as other:
        sign_in(other, site)
        touch(other, "Acknowledge")
        expect(banner).to_contain_text("Acknowledged")
    assert silent(page, 2000)
    sounded = [a for a in site.get("board")["alerts"] if a["priority"] != "advisory"]
    assert [alert["acknowledged_by"] for alert in sounded] == ["Chief Imrie"] * 5

    site.order("mayday", member="3")
    expect(banner).to_contain_text(["Mayday", "Overdue", "PAR due"])
    hears(page, EMERGENCY)

    site.order("report_missing", member="2")
    expect(banner.nth(1)).to_contain_text("1 missing, 2 overdue · E1")
    site.order("evacuate")
    expect(banner).to_contain_text(["Mayday", "Evacuation", "Missing"])
    page.wait_for_function(f"() => tones.includes({EVACUATION})")


def test_a_frozen_hub_shows_sounds_and_refuses_and_the_countdowns_go_on(site, board_page):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    site.order("enter", member="1", door="A")
    page = board_page
    page.clock.set_system_time("2001-01-01T00:00:00Z")
    sign_in(page, site)
    open_unit(page, "E1")
    countdown, no_contact = page.locator("#inside .time"), page.locator("#no-contact")
    expect(countdown).to_contain_text("15:")

    site.hub.process.send_signal(signal.SIGSTOP)
    expect(no_contact).to_contain_text("NO CONTACT WITH HUB")
    hears(page, LOST)
    expect(countdown).not_to_have_text(countdown.inner_text())
    touch(page, "Answered")
    expect(page.locator("#said")).to_contain_text("Not sent: no contact")
    said, heading = page.locator("#said").bounding_box(), no_contact.bounding_box()
    assert said["x"] >= heading["x"] + heading["width"]
    assert said["x"] + said["width"] <= page.locator("[data-figure=inside]").bounding_box()["x"]
    touch(page, "Silence")
    assert silent(page, 3200)

    site.hub.process.send_signal(signal.SIGCONT)
    expect(no_contact).to_have_count(0)
    site.order("enter", member="2", door="A")
    expect(countdown).to_have_count(2)
    assert "contacted" not in [line["kind"] for line in site.get("log")]


def test_with_the_hub_dead_the_page_raises_overdue_and_it_finds_the_next_hub(site, board_page):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    site.order("enter", member="1", door="A")
    page = board_page
    page.clock.install()
    sign_in(page, site)
    page.locator("h1").tap()
    site.hub.kill()
    touch(page, "Silence")
    page.clock.fast_forward("15:00")
    hears(page, LOST)
    touch(page, "Silence")
    page.clock.fast_forward("01:00")
    hears(page, EMERGENCY)
    expect(page.locator(".row.emergency")).to_contain_text(re.compile("Ana Marsh.*over"))
    expect(page.locator("#banners")).to_contain_text(re.compile("Overdue.*Ana Marsh"))

    site.start_hub()
    expect(page.locator("header")).to_contain_text("Live")
    expect(page.locator(".row.inside")).to_contain_text("left")


def test_a_viewer_gives_no_order_names_stay_text_and_a_lost_broker_is_one_banner(site, board_page):
    name = "<img src=x onerror=alert(1)>"
    roster = sheet.read_members(site.write("odd.csv", f"id,name\n9,{name}\n"))
    records.import_members(site.department, roster)
    site.start_hub(policy="alone_minutes = 10")
    site.order("enter", member="9", door="A")
    for door in "AC":
        site.start_station(door, "in=stdin:")
    eventually(lambda: site.online() == {"A", "C"})
    page = board_page
    sign_in(page, site, site.department.new_token(Role.VIEW, None))
    expect(page.locator(".row.inside")).to_contain_text(name)
    open_unit(page, "Manpower")
    touch(page, re.compile("img"))
    for route in ("door/A", "log", "timeline", ""):
        visit(page, route)
        expect(page.locator("#screen")).to_contain_text(name)
        expect(page.locator("img, [data-gives], .hold")).to_have_count(0)

    site.broker().suspend()
    eventually(lambda: len(site.alerts()) == 3)
    expect(page.locator("#side .warning")).to_have_count(2)
    assert page.locator(".banner h2, .banner.small").all_text_contents() == ["◆ Broker down"]
    assert site.health() == 503
    expect(page.locator(".banner")).to_have_count(0)  # the hub replaces a hung broker


def test_a_fault_in_drawing_is_loud_and_time_asleep_counts(site, chromium):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    site.order("enter", member="1", door="A")
    with closing(chromium.new_page()) as page:
        sign_in(page, site)
        page.locator("h1").click()
        page.locator(".passport").evaluate("card => { card.insertBefore = null }")
        site.order("enter", member="2", door="A")
        expect(page.locator("body")).to_contain_text("BOARD NOT UPDATING")
        page.locator(".passport").evaluate("card => { delete card.insertBefore }")
        expect(page.locator(".row.inside")).to_have_count(2)
        expect(page.locator("header")).to_contain_text("Live")

        site.hub.kill()
        page.evaluate("() => { const awake = Date.now; Date.now = () => awake() + 20 * 60_000 }")
        expect(page.locator("#banners")).to_contain_text("Overdue")
