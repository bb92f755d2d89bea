"""Says by mDNS where the broker is, so that stations follow a hub whose address has changed."""

import logging
import threading
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from ipaddress import IPv4Interface

from wire import beacon
from wire.address import Address

_LOOK_EVERY_S = 1

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notice:
    brokers: tuple[Address, ...]
    adapters: Mapping[IPv4Interface, int]
    """An adapter that is plugged in again has a new number, and needs a new socket."""
    passwords: tuple[str, ...]


def notice_for(
    broker: Address, networks: Mapping[IPv4Interface, int], passwords: Iterable[str]
) -> Notice | None:
    """Nothing is said on a network from which the broker cannot be reached, nor of loopback."""
    reach = {
        own: Address(str(own.ip), broker.port) if broker.is_wildcard else broker
        for own in sorted(networks)
        if broker.is_wildcard or beacon.is_nearby(broker, [own])
    }
    keys = tuple(passwords)
    if not (reach and keys):
        return None
    return Notice(tuple(dict.fromkeys(reach.values())), {own: networks[own] for own in reach}, keys)


def advertise(
    broker: Address, passwords: Callable[[], Iterable[str]], stop: threading.Event
) -> None:
    """Run until stopped. No failure ends it: a hub works without mDNS."""
    said: Notice | None = None
    problem = ""
    with suppress(Exception), ExitStack() as responder:
        while not stop.is_set():
            try:
                notice = notice_for(broker, beacon.own_networks(), passwords())
                if notice != said:
                    said = None
                    responder.close()
                    if notice:
                        _respond(notice, responder)
                    said, problem = notice, ""
            except Exception as error:
                if repr(error) != problem:
                    log.warning("no mDNS (%r), so stations need the hub's right address", error)
                problem = repr(error)
            stop.wait(_LOOK_EVERY_S)


def _respond(notice: Notice, cleanup: ExitStack) -> None:
    from zeroconf import ServiceInfo, Zeroconf

    # It logs a traceback for each packet that it cannot send while Wi-Fi is down.
    logging.getLogger("zeroconf").setLevel(logging.CRITICAL)
    name = f"allout-{uuid.uuid4().hex[:12]}"
    service = ServiceInfo(
        beacon.SERVICE,
        f"{name}.{beacon.SERVICE}",
        server=f"{name}.local.",
        port=notice.brokers[0].port,
        parsed_addresses=[broker.host for broker in notice.brokers],
        properties=beacon.describe(notice.brokers, notice.passwords),
    )
    zeroconf = cleanup.enter_context(Zeroconf([str(own.ip) for own in notice.adapters]))
    # A random name needs no probing for a clash, which would take over a second.
    zeroconf.register_service(service, cooperating_responders=True)
    log.info("advertising the broker at %s by mDNS", ", ".join(map(str, notice.brokers)))
