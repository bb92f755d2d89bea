"""Everyone inside is on the screen, or the board says that they are not."""

import re

from playwright.sync_api import expect

from tests.support import scenes
from tests.support.browser import TABLET, WALL, sign_in, touch

# Those whose name and time are wholly on the screen, with nothing over them.
IN_VIEW = """
() => [...document.querySelectorAll("#inside .row.inside")].filter((row) => {
  const { left, right, top, bottom } = row.getBoundingClientRect();
  const corners = [[left + 9, top + 2], [right - 9, bottom - 2]];
  const name = row.querySelector(".name");
  const readable = name.clientWidth >= Math.min(name.scrollWidth, 70);
  return readable && corners.every(([x, y]) => row.contains(document.elementFromPoint(x, y)));
}).length
"""


def all_in_view(page, count):
    expect(page.locator("#inside .row.inside")).to_have_count(count)
    page.wait_for_function(f"() => ({IN_VIEW})() === {count}")
    assert page.locator(".overflow").count() == 0


def test_twelve_units_and_45_members_fit_a_tablet_however_many_are_inside(site, board_page):
    crews = scenes.working_fire(site)
    site.start_hub()
    page = board_page
    sign_in(page, site)
    page.locator("h1").tap()
    all_in_view(page, 11)
    for unit in crews:
        expect(page.locator(f"[data-unit='{unit}']")).to_be_in_viewport(ratio=0.99)

    site.order("mayday")
    for number, (unit, crew) in enumerate(crews.items()):
        site.order("assign", unit=unit, to=f"Division {number}")
        for member in crew:
            site.order("enter", member=member, door="A")
        all_in_view(page, len(site.inside()))
    assert len(site.inside()) == 45
    for width, height in (WALL, (1280, 720), (768, 950), TABLET):
        page.set_viewport_size({"width": width, "height": height})
        all_in_view(page, 45)

    for unit in crews:
        site.order("merge_crews", unit=unit, into="Everyone")
    expect(page.locator("[data-unit=Everyone] .row.inside")).to_have_count(45)
    all_in_view(page, 45)
    page.set_viewport_size({"width": 844, "height": 390})
    expect(page.locator(".overflow")).to_be_in_viewport()


def test_sixty_units_scroll_and_say_so_and_any_is_found(site, board_page):
    crews = scenes.load_department(site, {f"Engine {n}": 4 for n in range(1, 61)})
    site.start_hub()
    for number, (unit, crew) in enumerate(crews.items()):
        site.order("assign", unit=unit, to=f"Division {number % 8}")
        for member in crew[:2]:
            site.order("enter", member=member, door="A")
    page = board_page
    sign_in(page, site)
    expect(page.locator(".row.inside")).to_have_count(120)
    expect(page.locator(".overflow")).to_be_in_viewport()

    touch(page, "Find")
    page.keyboard.type("tomas adey")
    expect(page.locator("#panel [data-member]")).to_contain_text(["Tomás Adeyemi"])
    page.get_by_role("searchbox").fill("engine 57")
    touch(page, re.compile("^Engine 57"), "Staging")
    expect(page.locator("[data-place=Staging] [data-unit='Engine 57']")).to_have_count(1)
