"""This machine's ports and addresses."""

import errno
import ipaddress
import socket

import ifaddr

from wire.address import Address
from wire.beacon import VIRTUAL_ADAPTERS
from wire.refusal import Refusal


def listen(address: Address, flag: str) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        listener = socket.create_server((address.host, address.port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            why = f"Port {address.port} is already in use on {address.host}. Stop what holds it, or"
        else:
            why = f"Cannot listen on {address} ({error.strerror}). Check the address, or"
        raise Refusal(f"{why} choose another with {flag} HOST:PORT.") from None
    # Connections inherit this. Without it, a small message can wait about 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def from_here(address: Address) -> Address:
    """How this machine reaches one of its own listeners."""
    if not address.is_wildcard:
        return address
    return Address("::1" if ":" in address.host else "127.0.0.1", address.port)


def from_outside(address: Address) -> Address:
    """A best guess at how other machines reach it."""
    if address.is_wildcard:
        for adapter in ifaddr.get_adapters():
            for host in (ip.ip for ip in adapter.ips if isinstance(ip.ip, str)):
                ip = ipaddress.ip_address(host)
                virtual = adapter.name.startswith(VIRTUAL_ADAPTERS)
                if not (ip.is_loopback or ip.is_link_local or virtual):
                    return Address(host, address.port)
    return from_here(address)
