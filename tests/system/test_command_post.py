"""A Mayday and an evacuation, through real stations, a real hub and Chromium."""

from playwright.sync_api import expect

from hub.roles import Role
from tests.support.browser import sign_in
from tests.support.people import ANA, BEN, ELI
from tests.support.site import eventually, present


def give(site, do, **fields):
    response = site.order(do, **fields)
    assert response.status_code == 200, response.text
    return response.json()


def test_an_evacuation_sounds_at_every_door_even_one_that_comes_late(site, board_page):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    site.department.add_station("C")
    door_a = site.start_station("A", "in=stdin:")
    door_a.type(ANA, BEN)
    eventually(lambda: site.inside() == {"1", "2"})
    sign_in(board_page, site)
    banner = board_page.locator("[data-kind=evacuation]")

    give(site, "evacuate")
    door_a.said("EVACUATE EVACUATE EVACUATE", 2)
    expect(banner).to_contain_text("2 to account for")
    expect(banner).to_contain_text("NOT confirmed at Door C. Confirmed at Door A.")

    site.hub.kill()
    door_c = site.start_station("C", "out=stdin:")
    door_c.type(ANA)
    site.start_hub()
    door_c.said("EVACUATE")
    expect(banner).to_contain_text("1 to account for")
    expect(banner).to_contain_text("Confirmed at Door A, Door C. Ben Oduya.")
    assert "has ended" not in door_a.output

    assert give(site, "end_evacuation")["caution"] == "Still shown inside: Ben Oduya."
    door_a.said("The evacuation has ended")
    expect(banner).to_have_count(0)


def test_cab_and_rehab_pads_reach_the_hub_and_a_riding_list_outlives_it(site):
    site.load_roster()
    site.start_hub()
    chip = site.chip("cab")
    cab = site.start_station("T2", f"cab=pn532:{chip.link}")
    present(chip, ANA)
    cab.said("Ana Marsh, riding T2")
    assert site.get("board")["incident"] is None

    site.hub.kill()
    site.start_hub()
    assert {"unit": "T2", "members": ["5", "6", "1"]} in site.get("riding-lists")
    give(site, "check_in", unit="T2")
    give(site, "enter", member="5", door="A")
    rehab = site.start_station("Rehab", "rehab=stdin:")
    rehab.type(ANA, ELI)
    rehab.said("Eli Tavares, STILL SHOWN INSIDE")
    [ana] = [member for member in site.get("board")["members"] if member["id"] == "1"]
    assert (ana["unit"], ana["place"], site.inside()) == ("T2", "Rehab", {"5"})
    assert "Division A" in site.get("choices")["divisions"]
    assert site.get("log")[-1]["text"] == "Eli Tavares at Rehab"


def test_the_board_shows_a_mayday_the_roll_and_someone_missing_with_no_entry(site, board_page):
    site.load_roster()
    policy = 'words = {par = "Roll call", rit = "FAST"}\ntag_colours = {exterior = "yellow"}'
    site.start_hub(policy=policy)
    give(site, "assign", unit="E1", to="Division 1")
    for member in "12":
        give(site, "enter", member=member, door="A")
    page = board_page
    sign_in(page, site)
    page.locator("h1").click()
    expect(page.locator("[data-advisory=no_rit]")).to_contain_text("No FAST")
    expect(page.locator(".banner")).to_have_count(0)
    expect(page.locator("[data-place='Division 1'] .passport")).to_contain_text("E1")
    expect(page.locator("[data-member='004'] .tag")).to_have_css(
        "background-color", "rgb(255, 255, 0)"
    )

    door_officer = {"Authorization": f"Bearer {site.department.new_token(Role.ENTRY, None)}"}
    call = {"do": "mayday", "member": "2", "location": "<b>Attic"}
    assert site.client.post("/api/commands", json=call, headers=door_officer).status_code == 200
    expect(page.locator(".banner").first).to_contain_text("Location: <b>Attic.")
    expect(page.locator("[data-kind=par_due]")).to_contain_text("Roll call due")
    page.wait_for_function("() => tones.includes(1320)")

    give(site, "assign", unit="T2", to="fast")
    give(site, "start_par")
    give(site, "report_par", unit="T2", count=2, missing=["6"])
    expect(page.locator("nav")).to_contain_text("Roll call 1 left")
    expect(page.locator("#inside [data-member='6']")).to_contain_text("Missing no entry")
    expect(page.locator("#side [data-unit=T2]")).to_have_count(0)
