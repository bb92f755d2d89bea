"""Nothing here sends a packet. tests/system/test_moved_hub.py does, in namespaces."""

import threading
from contextlib import closing
from ipaddress import IPv4Interface

import pytest
from zeroconf import DNSOutgoing, ServiceInfo, const

from hub.link import advertiser
from hub.link.advertiser import notice_for
from station import discovery
from station.discovery import Finder, Found
from tests.support.site import eventually
from wire import beacon
from wire.address import Address
from wire.settings import StationSettings

OLD, NEW, FAR = (Address(host, 1883) for host in ("10.77.0.1", "10.77.0.2", "10.88.0.1"))
SETTINGS = StationSettings(name="A", address=str(OLD), username="A", password="ours")
NETWORKS = {IPv4Interface("10.77.0.2/24"): 2, IPv4Interface("10.88.0.1/24"): 3}


def answer(name, record):
    packet = DNSOutgoing(const._FLAGS_QR_RESPONSE)
    service = ServiceInfo(beacon.SERVICE, f"{name}.{beacon.SERVICE}", properties=record)
    packet.add_answer_at_time(service.dns_text(), 0)
    [whole] = packet.packets()
    return whole


def heard(monkeypatch, *packets):
    monkeypatch.setattr(beacon, "own_networks", lambda: {IPv4Interface("10.77.0.50/24"): 2})
    monkeypatch.setattr(discovery, "_ask", lambda _: packets)
    return discovery.search("ours")


def test_only_a_hub_that_knows_the_password_is_followed(monkeypatch):
    ours = beacon.describe([NEW], ["ours", *map(str, range(300))])
    packets = (
        b"\xff" * 40,
        answer("ours", ours)[:50],
        answer("neighbour", beacon.describe([OLD], ["theirs"])),
        answer("copied", ours | {b"at": b"10.77.0.66:1883"}),
        answer("other-port", ours | {b"at": b"10.77.0.2:1884"}),
        answer("empty", {}),
        answer("ours", ours),
    )
    assert heard(monkeypatch, *packets) == Found((NEW,), strangers=4)


def test_the_hubs_address_on_another_network_is_not_tried(monkeypatch):
    assert heard(monkeypatch, answer("ours", beacon.describe([FAR, NEW], ["ours"]))).ours == (NEW,)


@pytest.mark.parametrize(
    ("host", "advertised"),
    [("0.0.0.0", (NEW, FAR)), ("10.77.0.1", (OLD,)), ("127.0.0.1", None), ("localhost", None)],
)
def test_a_hub_advertises_only_where_its_broker_can_be_reached(host, advertised):
    notice = notice_for(Address(host, 1883), NETWORKS, ["ours"])
    assert (notice and notice.brokers) == advertised


def test_a_hub_keeps_trying_when_mdns_fails(monkeypatch, caplog):
    stop, attempts = threading.Event(), []

    def respond(notice, _cleanup):
        attempts.append(notice)
        if len(attempts) < 3:
            raise OSError("no multicast")
        stop.set()

    monkeypatch.setattr(beacon, "own_networks", lambda: NETWORKS)
    monkeypatch.setattr(advertiser, "_respond", respond)
    monkeypatch.setattr(advertiser, "_LOOK_EVERY_S", 0)
    advertiser.advertise(NEW, lambda: ["ours"], stop)
    assert (len(attempts), caplog.text.count("no multicast")) == (3, 1)


@pytest.mark.parametrize("host", ["127.0.0.1", "127.9.9.9", "localhost", "::1"])
def test_a_station_on_loopback_never_looks(host, monkeypatch):
    monkeypatch.setattr(discovery, "Finder", lambda _: pytest.fail("it would look"))
    settings = SETTINGS.model_copy(update={"address": str(Address(host, 1883))})
    discovery.connect(settings, "id", [], print, print)


def test_both_addresses_are_tried_in_turn_until_the_answer_is_old(monkeypatch):
    searches = []
    with closing(Finder(SETTINGS, lambda _: searches.append(1) or Found((NEW,)))) as finder:
        finder.reached(OLD)
        assert not searches
        eventually(lambda: finder.after(OLD) == NEW)
        assert [finder.after(NEW), finder.after(OLD)] == [OLD, NEW]
        finder.reached(NEW)
        monkeypatch.setattr(discovery, "FRESH_S", 0)
        assert [finder.after(NEW), finder.after(OLD)] == [OLD, OLD]


def test_a_search_that_hangs_or_fails_leaves_the_configured_address(caplog):
    release = threading.Event()

    def search(_):
        release.wait()
        raise OSError("no multicast")

    with closing(Finder(SETTINGS, search)) as finder:
        assert finder.after(OLD) == OLD
        release.set()
        eventually(lambda: "no multicast" in caplog.text)
        assert finder.after(OLD) == OLD
