"""Finds a hub whose address has changed, by mDNS, while the configured one does not answer.

Each search is a one-shot query (RFC 6762, 5.1) and not a standing browser. It needs no fixed
port, uses whatever networks there are by now, and has no cache in which an address could outlive
the hub's hold on it. The answer comes by unicast, which Wi-Fi resends and multicast it does not.
"""

import logging
import secrets
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Interface
from time import monotonic

from wire import beacon
from wire.address import Address, is_loopback
from wire.mqtt import Connection
from wire.settings import StationSettings

_MDNS = ("224.0.0.251", 5353)
_LARGEST_PACKET = 9000
_LISTEN_S = 0.5
_SEARCH_EVERY_S = 2
# Long enough to leave a broker that lets anyone in and has no hub, which the uplink gives 10 s.
# After that, someone else may have the address.
FRESH_S = 20

log = logging.getLogger(__name__)


def connect(
    settings: StationSettings,
    client_id: str,
    topics: Sequence[str],
    on_message: Callable[[str, bytes], None],
    on_ready: Callable[[], None],
) -> Connection:
    """A connection, not yet started, that follows this station's hub wherever it moves."""
    finder = None if is_on_this_machine(settings.login.address) else Finder(settings)
    return Connection(settings.login, client_id, topics, on_message, on_ready, finder)


def is_on_this_machine(address: Address) -> bool:
    return is_loopback(address.host) or address.is_wildcard


@dataclass(frozen=True)
class Found:
    ours: tuple[Address, ...] = ()
    strangers: int = 0
    """Hubs that answered, and do not know this station's password."""


def search(password: str) -> Found:
    """Ask every network once. May raise OSError."""
    from zeroconf import DNSIncoming, DNSText, ServiceInfo  # type: ignore[attr-defined]

    networks = list(beacon.own_networks())
    ours: list[Address] = []
    strangers: set[str] = set()
    for packet in _ask(networks):
        with suppress(Exception):  # anyone can send anything, and it must not hide our hub
            for record in DNSIncoming(packet).answers():
                if isinstance(record, DNSText):
                    service = ServiceInfo(beacon.SERVICE, record.name, properties=record.text)
                    addresses = beacon.proven(service.properties, password)
                    # An address on the hub's other network may be a stranger's on this one.
                    ours += (
                        address for address in addresses if beacon.is_nearby(address, networks)
                    )
                    if not addresses:
                        strangers.add(record.name)
    return Found(tuple(dict.fromkeys(ours)), len(strangers))


def _ask(networks: Sequence[IPv4Interface]) -> Iterator[bytes]:
    from zeroconf import DNSOutgoing, DNSQuestion, const  # type: ignore[attr-defined]

    # The id makes each query differ: a responder drops one that is the same as the last.
    query = DNSOutgoing(const._FLAGS_QR_QUERY, multicast=False, id_=secrets.randbits(16))
    query.add_question(DNSQuestion(beacon.SERVICE, const._TYPE_PTR, const._CLASS_IN))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.settimeout(_LISTEN_S)
        for own in networks:
            with suppress(OSError):  # one adapter may be down
                sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, own.ip.packed)
                sock.sendto(query.packets()[0], _MDNS)
        until = monotonic() + _LISTEN_S
        with suppress(TimeoutError):
            while (left := until - monotonic()) > 0:
                sock.settimeout(left)
                yield sock.recv(_LARGEST_PACKET)


class Finder:
    """A wire.mqtt.Route. It searches on its own thread, so the configured address never waits."""

    def __init__(self, settings: StationSettings, search: Callable[[str], Found] = search) -> None:
        self._configured = settings.login.address
        self._password = settings.password
        self._search = search
        self._advertised: tuple[Address, ...] = ()
        self._advertised_at = 0.0
        self._tried: dict[Address, None] = {}
        """In the order of their last failure."""
        self._problem = ""
        self._lost = threading.Event()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._look, name="mdns", daemon=True)

    def after(self, failed: Address) -> Address:
        fresh = self._advertised if monotonic() - self._advertised_at < FRESH_S else ()
        self._lost.set()
        if self._thread.ident is None:
            self._thread.start()
        self._tried.pop(failed, None)
        self._tried[failed] = None
        choices = (*fresh, self._configured)
        self._tried = {address: None for address in self._tried if address in choices}
        untried = (address for address in choices if address not in self._tried)
        return next(untried, None) or next(iter(self._tried))

    def reached(self, address: Address) -> None:
        self._lost.clear()
        if address != self._configured:
            log.info("found the hub at %s by mDNS; station.toml says %s", address, self._configured)

    def close(self) -> None:
        self._closed.set()
        self._lost.set()
        if self._thread.is_alive():
            self._thread.join(timeout=2 * _LISTEN_S)

    def _look(self) -> None:
        while self._lost.wait() and not self._closed.is_set():
            try:
                self._advertised, self._problem = self._search(self._password).ours, ""
            except Exception as error:  # the configured address is still tried
                if str(error) != self._problem:
                    log.warning("cannot look for the hub by mDNS: %s", error)
                self._advertised, self._problem = (), str(error)
            self._advertised_at = monotonic()
            self._closed.wait(_SEARCH_EVERY_S)
