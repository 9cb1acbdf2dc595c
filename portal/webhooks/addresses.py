"""Where a webhook may be sent: to a public HTTPS address, or to one that the operator has named.

People type these addresses and our server calls them, so one must never lead into our own network.
"""

import re
import socket
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import quote, urlsplit

Resolver = Callable[[str], list[str]]
_PORTS = {"https": 443, "http": 80}
# Python counts these as global in some of its versions, or in all.
_NOT_PUBLIC = [
    ip_network(network)
    for network in (
        "168.63.129.16/32",  # Azure's platform address
        "192.0.0.0/24",
        "192.88.99.0/24",
        "2001::/23",  # Teredo and other protocols
        "2002::/16",  # 6to4
        "3fff::/20",
    )
]
_GLOBAL_UNICAST, _NAT64 = ip_network("2000::/3"), ip_network("64:ff9b::/96")
_LABEL = re.compile(r"[a-z0-9_]([a-z0-9_-]{0,61}[a-z0-9_])?")
# Resolvers read 2130706433, 0x7f.1 and 0177.0.0.1 as addresses.
_NUMBER = re.compile(r"\d+|0x[0-9a-f]*")
_LOCAL_DOMAINS = ("localhost", "localdomain", "local", "internal", "arpa")
_PRIVATE = "That address is not on the public internet. The system operator can allow it."


class NotAllowed(ValueError):
    """The address may not be called. The message says why."""


class NotFound(OSError):
    """The name has no address at present."""


@dataclass(frozen=True)
class Target:
    scheme: str
    host: str
    port: int
    # The path and the query.
    path: str

    @property
    def origin(self) -> tuple[str, str, int]:
        return self.scheme, self.host, self.port


def parse(url: str) -> Target:
    malformed = NotAllowed("Write a full address, such as https://hooks.example.com/planwatch.")
    if not url.isprintable() or re.search(r"[\s\\]", url):
        raise malformed
    try:
        parts = urlsplit(url)
        host, port = (parts.hostname or "").removesuffix("."), parts.port
        host = str(_literal(host) or host.encode("idna").decode().lower())
    except ValueError as error:
        raise malformed from error
    is_host = _literal(host) or all(map(_LABEL.fullmatch, host.split(".")))
    if parts.scheme not in _PORTS or port == 0 or "%" in host or len(host) > 253 or not is_host:
        raise malformed
    if "@" in parts.netloc:
        raise NotAllowed("Leave out the user name and password. Check each message's signature.")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme, host, port or _PORTS[parts.scheme], quote(path, "%/?:@!$&'()*+,;="))


def _literal(host: str) -> IPv4Address | IPv6Address | None:
    with suppress(ValueError):
        return ip_address(host)
    return None


def is_public(text: str) -> bool:
    address = _literal(text)
    if address is None:
        return False
    if address in _NAT64:  # how a machine that has only IPv6 reaches an IPv4 address
        return is_public(str(IPv4Address(int(address) & 0xFFFFFFFF)))
    if address.version == 6 and address not in _GLOBAL_UNICAST:
        return False
    is_special = address.is_multicast or any(address in network for network in _NOT_PUBLIC)
    return address.is_global and not is_special


def look_up(host: str) -> list[str]:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(str(address[0]) for *_, address in found))


def check(url: str, allowed: Collection[str], resolve: Resolver) -> tuple[Target, list[str]]:
    """Return the target and its IP addresses. Connect only to those, and never look it up again.

    `allowed` has the origins, such as http://10.0.0.5:8080, that need not be public or HTTPS.
    """
    target = parse(url)
    is_named = target.origin in {parse(origin).origin for origin in allowed}
    if not is_named and target.scheme != "https":
        raise NotAllowed("The address must start with https://.")
    if _literal(target.host):
        addresses = [target.host]
    else:
        *domain, last = target.host.split(".")
        if not is_named and (not domain or last in _LOCAL_DOMAINS or _NUMBER.fullmatch(last)):
            raise NotAllowed(_PRIVATE)
        try:
            addresses = resolve(target.host)
        except OSError as error:
            raise NotFound from error
    if not addresses:
        raise NotFound
    if not is_named and not all(map(is_public, addresses)):
        raise NotAllowed(_PRIVATE)
    return target, addresses
