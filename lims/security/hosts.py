"""The names and addresses that the server answers to."""

import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

import ifaddr


def ascii_host(name: str) -> str:
    """Return the name as a browser sends it: a label with other letters becomes Punycode."""
    labels = name.lower().split(".")
    return ".".join(one if one.isascii() else one.encode("idna").decode() for one in labels)


def ascii_url(url: str) -> str:
    parts = urlsplit(url)
    host, colon, port = parts.netloc.partition(":")
    return parts._replace(netloc=ascii_host(host) + colon + port).geturl()


def own_names() -> list[str]:
    name = ascii_host(socket.gethostname())
    return [name, f"{name.partition('.')[0]}.local"]


def own_addresses() -> list[str]:
    """Return this machine's network addresses, written as in a URL.

    They come from the interfaces, because Debian resolves the machine's name to 127.0.1.1.
    """
    found = (one.ip for adapter in ifaddr.get_adapters() for one in adapter.ips)
    # An IPv6 address comes as a tuple.
    addresses = (ip_address(one if isinstance(one, str) else one[0]) for one in found)
    return [
        str(one) if one.version == 4 else f"[{one}]"
        for one in addresses
        # A browser cannot use a link-local IPv6 address.
        if not one.is_loopback and not (one.version == 6 and one.is_link_local)
    ]
