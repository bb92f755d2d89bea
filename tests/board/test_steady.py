"""A live update never changes what a touch does, or what has been filled in."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, Finger, centre, device, sign_in, touch, visit
from tests.support.site import eventually

# Touches a button in the same instant as the page changes, which no test could time from outside.
TOUCH_AS_IT_CHANGES = """
([watched, label]) => new Promise((resolve) => {
  const observer = new MutationObserver(() => {
    if (!document.querySelector(watched)) return;
    observer.disconnect();
    const button = document.querySelector(`[aria-label="${label}"]`);
    button.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    button.dispatchEvent(new MouseEvent("click", { bubbles: true, detail: 1 }));
  });
  observer.observe(document.body, { childList: true, subtree: true });
  resolve();
})
"""


@pytest.fixture
def hub(site):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    for member in "123":
        site.order("enter", member=member, door="A")
    return site


def test_a_button_stays_under_the_finger_and_one_that_has_just_moved_does_nothing(hub, chromium):
    with device(chromium, PHONE) as page:
        page.clock.install()
        sign_in(page, hub)
        visit(page, "door/A")
        out = page.get_by_role("button", name="OUT Ben Oduya")
        page.locator("h1").tap()
        expect(out).to_be_enabled()
        where = centre(out)
        page.clock.pause_at(page.evaluate("Date.now() / 1000 + 0.5"))  # a hold has a time limit
        page.mouse.move(*where)
        page.mouse.down()
        hub.order("mayday", member="3")
        expect(page.locator("#banners")).to_contain_text("Cyr Bélanger")
        assert centre(out) == where
        page.mouse.up()
        page.clock.resume()
        eventually(lambda: hub.inside() == {"1", "3"})
        ana = page.get_by_role("button", name="OUT Ana Marsh")
        expect(page.locator("#said")).to_contain_text("Ben Oduya out")

        expect(ana).to_be_enabled()
        page.evaluate(
            TOUCH_AS_IT_CHANGES, ["[data-kind=cleared], [data-kind=par_due]", "OUT Ana Marsh"]
        )
        hub.order("acknowledge", kind="mayday", subject="3")
        hub.order("resolve_mayday", by="Chief", reason="Found")
        expect(page.locator("#said")).to_contain_text("the board had just changed")
        assert hub.inside() == {"1", "3"}
        ana.tap()
        eventually(lambda: hub.inside() == {"3"})


def test_a_touch_counts_though_it_slides_or_a_thumb_is_down_and_a_scroll_does_not(hub, chromium):
    with device(chromium, PHONE) as page:
        sign_in(page, hub)
        visit(page, "door/A")
        touch(page, "Send in")
        finger = Finger(page)

        def slide(name, by):
            button = page.get_by_role("button", name=name, exact=True)
            finger.down(button)
            x, y = centre(button)
            finger.move(x, y + by)
            finger.up()

        slide("OUT Ben Oduya", 60)
        slide("IN Eli Tavares", 22)
        eventually(lambda: hub.inside() == {"1", "2", "3", "5"})
        finger.rest_thumb(20, 20)
        slide("MAYDAY", -22)
        eventually(lambda: hub.get("board")["maydays"])


def test_a_touch_that_never_lifts_does_not_freeze_the_board(hub, board_page):
    sign_in(board_page, hub)
    Finger(board_page).down(board_page.locator("[data-unit=E1]"))
    hub.order("enter", member="5", door="C")
    expect(board_page.locator("#inside")).to_contain_text("Eli Tavares")


def test_a_half_filled_form_outlasts_updates_a_refusal_and_a_restart(hub, board_page):
    page = board_page
    sign_in(page, hub)
    touch(page, "Check in", "A guest", "Interior")
    guest = page.get_by_role("textbox", name="Name", exact=True)
    guest.tap()
    page.keyboard.type("Sam ")
    hub.order("mayday", member="1")
    hub.order("check_in", unit="T2")
    expect(page.locator("#side")).to_contain_text("T2")
    page.keyboard.type("Vale")

    hub.hub.kill()
    expect(page.locator("#no-contact")).to_be_visible()
    touch(page, "Add the guest")
    expect(page.locator("#panel .error")).to_contain_text("Not sent")
    hub.start_hub()
    expect(page.locator("#no-contact")).to_have_count(0)
    touch(page, "Add the guest")
    expect(page.locator("#panel")).to_have_count(0)
    [sam] = [member for member in hub.get("board")["members"] if member["name"] == "Sam Vale"]
    assert sam["interior"] is True
