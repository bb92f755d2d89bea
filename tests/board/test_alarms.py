import signal

from playwright.sync_api import expect

from hub.roles import Role
from hub.roster import records, sheet
from tests.support.browser import sign_in
from tests.support.site import eventually


def test_a_crew_overdue_is_one_banner_and_an_officer_runs_it_to_the_close(site, board_page):
    site.load_roster()
    site.start_hub(policy="work_minutes = {30 = 0.005}\nalone_minutes = 10")
    page = board_page
    sign_in(page, site)
    page.get_by_role("button", name="Open incident").click()
    page.get_by_label("Name", exact=True).fill("Elm Street")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("h1")).to_contain_text("Elm Street")

    for member in "12":
        site.order("enter", member=member, door="A")
    expect(page.locator(".banner.emergency")).to_contain_text("Ana Marsh, Ben Oduya · E1")
    page.wait_for_function("() => tones.includes(1320)")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.locator(".banner")).to_contain_text("Acknowledged")
    page.evaluate("tones.length = 0")
    page.wait_for_timeout(2000)
    assert page.evaluate("tones") == []
    assert [a["acknowledged_by"] for a in site.get("board")["alerts"][:2]] == ["Chief Imrie"] * 2

    page.get_by_role("button", name="Close incident").click()
    page.get_by_role("button", name="Close it").click()
    expect(page.locator("dialog[open]")).to_contain_text("cannot close with someone inside")
    page.keyboard.press("Escape")

    site.order("exit", member="2", door="A")
    page.locator(".row.inside", has_text="Ana Marsh").click()
    page.get_by_label("Outside").check()
    page.get_by_label("Officer who confirms it").fill("Capt Tavares")
    page.get_by_label("How they know").fill("Face to face")
    page.get_by_role("button", name="Record it").click()
    expect(page.locator("#side")).to_contain_text("Ana Marsh accounted for outside by Capt Tavares")
    page.get_by_role("button", name="Close incident").click()
    page.get_by_role("button", name="Close it").click()
    expect(page.locator("#inside")).to_contain_text("No incident is open")
    expect(page.locator(".row.outside")).to_have_count(0)


def test_a_frozen_hub_shows_and_sounds_and_the_countdowns_go_on(site, board_page):
    site.load_roster()
    site.start_hub()
    site.order("enter", member="1", door="A")
    page = board_page
    page.clock.set_system_time("2001-01-01T00:00:00Z")
    sign_in(page, site)
    page.locator("h1").click()
    countdown, no_contact = page.locator(".time"), page.locator("#no-contact")
    expect(countdown).to_contain_text("15:")

    site.hub.process.send_signal(signal.SIGSTOP)
    expect(no_contact).to_be_visible()
    page.wait_for_function("() => tones.includes(520)")
    expect(countdown).not_to_have_text(countdown.inner_text())

    site.hub.process.send_signal(signal.SIGCONT)
    expect(no_contact).to_be_hidden()
    site.order("enter", member="2", door="A")
    expect(countdown).to_have_count(2)


def test_a_viewer_gets_no_buttons_names_stay_text_and_a_lost_broker_is_one_banner(site, board_page):
    name = "<img src=x onerror=alert(1)>"
    roster = sheet.read_members(site.write("odd.csv", f"id,name\n9,{name}\n"))
    records.import_members(site.department, roster)
    site.start_hub(policy="alone_minutes = 10")
    site.order("enter", member="9", door="A")
    for door in "AC":
        site.start_station(door, "in=stdin:")
    eventually(lambda: site.online() == {"A", "C"})
    page = board_page
    page.goto(f"http://hub.test:{site.http.port}/")
    expect(page.locator("h1")).to_contain_text("not signed in")
    sign_in(page, site, site.department.new_token(Role.VIEW, None))
    expect(page.locator(".row.inside")).to_contain_text(name)

    site.broker().suspend()
    eventually(lambda: len(site.alerts()) == 3)
    expect(page.locator("#side .row.warning")).to_have_count(2)
    assert page.locator(".banner h2").all_text_contents() == ["◆ Broker down "]
    assert site.health() == 503
    expect(page.locator("button:visible")).to_have_count(1)  # the one for sound

    expect(page.locator(".banner")).to_have_count(0)  # the hub replaces a hung broker
