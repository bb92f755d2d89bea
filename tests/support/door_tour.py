"""Every state of the station's screen, on a station that runs in virtual time."""

from contextlib import closing

from playwright.sync_api import expect

from station.screen.server import Screen
from tests.support.people import ANA, BEN, CYR, DOT, ELI, FAY, STRANGER
from tests.support.site import free_port
from wire.address import Address
from wire.messages import Card, ReaderHealth

PI_DISPLAY = (800, 480)


def serve(post, host="127.0.0.1"):
    address = Address(host, free_port())
    screen = post.cleanup.enter_context(closing(Screen(address, post.folder, post.desk)))
    return screen, f"http://{address}"


def touch(page, *names):
    for name in names:
        scope = page.locator("dialog[open]")
        button = (scope if scope.count() else page).get_by_role(
            "button", name=name, exact=len(name) == 1
        )
        button.first.tap()


def walk(ground, page):
    """Yields the name of each stop."""
    door, other = ground.post("A", pads=("door",)), ground.post("C")
    door.station.lookout.readers = lambda: (ReaderHealth(pad="door", ok=True),)
    screen, url = serve(door)
    page.goto(url)
    expect(page.locator("#count")).to_have_text("0 inside by this door")
    yield "empty"

    touch(page, "Sound is off")
    door.tap("door", ANA, BEN)
    ground.skip(9)
    other.tap("in", ELI, FAY)
    ground.skip(4.5)
    door.tap("door", STRANGER, card=Card(name="Pat Invented", agency="Elm FD", unit="E7"))
    door.tap("door", CYR)
    ground.run()
    expect(page.locator("#count")).to_have_text("4 inside by this door, 2 by others")
    expect(page.locator("#last")).to_contain_text("Cyr Bélanger")
    yield "working"

    touch(page, "IN by hand", "K")
    expect(page.locator(".found button")).to_have_count(2)
    yield "by-hand"

    touch(page, "Dot Kerrin", "T", "A", "Eli Tavares")
    expect(page.locator("dialog")).to_contain_text("on the word of Eli Tavares")
    yield "confirm"

    touch(page, "Record IN")
    expect(page.locator("#last")).to_contain_text("NOT QUALIFIED")
    ground.order("report_missing", member="6")
    ground.run()
    ground.cut_hub_power()
    ground.skip(2.5)
    door.station.lookout.readers = lambda: (
        ReaderHealth(pad="door", ok=False, problem="/dev/ttyAMA0: no such device; check the cable"),
    )
    door.tap("door", DOT)
    expect(page.locator("#alarm-list li")).to_have_count(3)
    expect(page.locator("#alarms")).to_contain_text("OVERDUE: Ana Marsh · Ben Oduya")
    yield "alarms"

    screen.close()
    expect(page.locator("#lost")).to_be_visible()
    yield "no-contact"
