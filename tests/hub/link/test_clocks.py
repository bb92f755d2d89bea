"""A simulated station and hub, whose true times the tests know."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hub.clock import HubClock
from hub.link.clocks import StationClocks
from tests.support.fire import START, FakeUptime
from wire.messages import Echo, Stamp, Tap

MINUTE, DAY = 60_000, 86_400_000


class World:
    def __init__(self, drift=0.0):
        self.true = START
        self.uptime = FakeUptime()
        self.clock = HubClock(self.uptime, START)
        self.clocks = StationClocks(self.clock, {})
        self.drift, self.seq, self.boots = drift, 0, 0
        self.reboot_station()

    def wait(self, ms):
        self.true += ms
        self.uptime.now += ms

    def reboot_station(self):
        self.boots += 1
        self.booted, self.echo = self.true, None
        self.wait(20_000)

    @property
    def station_ms(self):
        return int((self.true - self.booted) * (1 + self.drift))

    def heartbeat(self, up=2, down=2):
        stamp = Stamp(
            boot=f"b{self.boots}",
            sent_ms=self.station_ms,
            journal="j",
            last_seq=self.seq,
            echo=self.echo,
        )
        self.wait(up)
        self.clocks.learn("A", stamp, self.uptime.ms())
        if down is not None:
            timeline, hub_ms = self.clock.anchor.timeline, self.clock.now()
            self.wait(down)
            self.echo = Echo(timeline=timeline, hub_ms=hub_ms, heard_ms=self.station_ms)

    def sync(self):
        for _ in range(3):
            self.heartbeat()

    def tap(self, pad="in"):
        self.seq += 1
        boot, uptime = f"b{self.boots}", self.station_ms
        tap = Tap(journal="j", seq=self.seq, boot=boot, uptime_ms=uptime, pad=pad, tag="E0020799")
        return self.true, tap

    def place(self, tap):
        return self.clocks.place("A", tap, self.clock.now())


def test_a_tap_from_before_any_contact_is_placed_exactly():
    world = World()
    true, tap = world.tap()
    world.wait(5 * MINUTE)
    world.sync()
    when = world.place(tap)
    assert not when.approximate
    assert true - 50 < when.earliest <= true <= when.latest


delays = st.integers(0, 20_000)


@given(
    st.lists(st.tuples(delays, delays), min_size=2, max_size=6),
    st.integers(0, DAY),
    st.floats(-9e-5, 9e-5),
)
def test_the_span_holds_the_true_time_whatever_the_delay_and_drift(trips, age, drift):
    world = World(drift)
    true, tap = world.tap()
    world.wait(age)
    for up, down in trips:
        world.heartbeat(up, down)
    when = world.place(tap)
    assert when.earliest <= true <= when.latest


def test_with_no_way_back_to_the_station_a_tap_is_approximate_and_early():
    world = World()
    true, tap = world.tap()
    world.heartbeat(up=4000, down=None)
    when = world.place(tap)
    assert when.approximate
    assert when.earliest <= true <= when.latest


def test_a_boot_that_was_heard_keeps_its_times_after_the_station_reboots():
    world = World()
    world.sync()
    world.wait(MINUTE)
    true, tap = world.tap()
    world.reboot_station()
    world.sync()
    when = world.place(tap)
    assert (when.approximate, when.earliest) == (False, pytest.approx(true, abs=50))


def test_a_boot_that_was_never_heard_lies_between_those_that_were():
    world = World()
    world.sync()
    heard = world.true
    world.wait(MINUTE)
    world.reboot_station()
    true, tap = world.tap()
    world.wait(MINUTE)
    world.reboot_station()
    world.sync()
    when = world.place(tap)
    assert when.approximate
    assert heard < when.earliest <= true <= when.latest <= world.booted + 50


def test_a_journals_taps_keep_their_order_across_boots():
    world = World()
    world.sync()
    world.wait(10 * MINUTE)
    _, entry = world.tap()
    world.reboot_station()
    _, exit = world.tap("out")
    world.reboot_station()
    world.sync()
    entered, left = world.place(entry), world.place(exit)
    assert left.earliest >= entered.earliest
    assert left.surely_after(entered)


@pytest.mark.parametrize("step", [-DAY, DAY])
def test_setting_the_wall_clock_moves_nothing_even_across_a_restart(step):
    world = World()
    again = HubClock(world.uptime, world.true + step, world.clock.anchor, world.true, True)
    assert again.now() == world.true


def test_between_incidents_a_restart_picks_up_a_corrected_wall_clock():
    world = World()
    again = HubClock(world.uptime, world.true + DAY, world.clock.anchor, world.true, False)
    assert again.now() == world.true + DAY
