"""Real processes, killed and cut off."""

import time
from pathlib import Path

import psutil

from tests.support.people import ANA, BEN, CYR
from tests.support.relay import Relay
from tests.support.site import eventually, present, seconds_between


def test_a_door_with_no_hub_keeps_its_taps_and_their_times_through_kill_9(site):
    site.load_roster()
    station = site.start_station("A", "in=stdin:")
    station.type(ANA, "08112233")
    station.said(f"IN       {ANA}")
    tapped = time.monotonic()
    station.said("random id, NOT RECORDED")
    station.said("OUT OF REACH")
    station.kill()

    site.start_hub()
    site.start_station("A", "in=stdin:").said("hub has tap 1: Ana Marsh")
    waited = time.monotonic() - tapped
    [tap] = site.get("taps")
    assert not tap["approximate"]
    assert seconds_between(tap["at"], site.get("board")["now"]) >= waited


def test_a_hub_killed_with_someone_inside_comes_back_with_the_same_deadline(site):
    site.load_roster()
    site.start_hub(policy="work_minutes = {30 = 0.05}\nwarn_minutes = 0")
    station = site.start_station("A", "in=stdin:")
    station.type(ANA)
    station.said("hub has tap 1")
    [before], broker = site.get("board")["members"], site.broker()
    broker_files = Path(broker.cmdline()[-1]).parent
    assert broker_files.is_dir() and not broker_files.is_relative_to(site.data)

    site.hub.kill()
    eventually(lambda: not broker.is_running() or broker.status() == psutil.STATUS_ZOMBIE)
    station.type(CYR)
    station.said(CYR)
    site.start_hub()
    eventually(lambda: site.inside() == {"1", "3"} and ("overdue", "1") in site.alerts())
    assert site.get("board")["members"][0] == before
    assert not broker_files.exists()
    assert [tap["approximate"] for tap in site.get("taps")] == [False, False]


def test_a_killed_broker_is_restarted_and_nothing_is_lost(site):
    site.start_hub()
    station = site.start_station("A", "in=stdin:")
    station.said("Hub in reach")
    site.broker().kill()
    tags = [f"04CC{number:08X}80" for number in range(450)]
    station.type(*tags)
    station.said("hub has tap", len(tags))
    assert [tap["tag"] for tap in site.get("taps")] == tags


def test_a_station_that_hears_no_confirmation_resends_and_nothing_is_doubled(site):
    site.load_roster()
    site.start_hub()
    relay = Relay(site)
    station = site.start_station("A", "in=stdin:", address=relay.address)
    station.said("Hub in reach")

    relay.replies = False
    station.type(ANA, BEN)
    eventually(lambda: relay.sent.count(BEN.encode()) >= 2)
    assert (site.inside(), "hub has" in station.output) == ({"1", "2"}, False)

    relay.replies = True
    station.said("hub has tap", 2)
    assert [tap["tag"] for tap in site.get("taps")] == [ANA, BEN]


def test_a_dead_reader_and_a_dead_station_are_loud_and_the_other_pad_goes_on(site):
    site.load_roster()
    site.start_hub(policy="alone_minutes = 10")
    way_in, way_out = site.chip("in"), site.chip("out")
    readers = f"in=pn532:{way_in.link}", f"out=pn532:{way_out.link}"
    site.department.add_station("Spare")
    station = site.start_station("A", *readers)
    eventually(lambda: site.online() == {"A"})

    way_out.fault = "silent"
    eventually(lambda: site.alerts() == {("reader_down", "A")})
    pads = site.get("board")["stations"][0]["readers"]
    assert [(reader["pad"], reader["ok"]) for reader in pads] == [("in", True), ("out", False)]
    present(way_in, ANA)
    eventually(lambda: site.inside() == {"1"})
    way_out.fault = None
    eventually(lambda: site.alerts() == set())

    station.kill()
    eventually(lambda: site.alerts() == {("station_offline", "A")})
    assert (site.inside(), site.online()) == ({"1"}, set())
    site.start_station("A", *readers)
    eventually(lambda: site.alerts() == set())
