"""The port, the host names and the headers of a real installation."""

import runpy
from http.client import HTTPConnection
from io import BytesIO, StringIO

import ifaddr
import pytest
from django.core.management import CommandError, call_command

from lims.management.commands import serve
from lims.servers import chunked, starting

ADDRESSES = ["127.0.0.1", "192.0.2.7", ("2001:db8::7", 0, 0), ("fe80::7", 0, 2)]


@pytest.fixture
def addresses(monkeypatch):
    """The made-up addresses of this machine. Nothing is sent to them."""
    own = list(ADDRESSES)

    def adapters():
        return [ifaddr.Adapter("eth0", "eth0", [ifaddr.IP(one, 24, "eth0") for one in own])]

    monkeypatch.setattr(ifaddr, "get_adapters", adapters)
    return own


@pytest.fixture
def start(db, settings, monkeypatch, addresses):
    """Run `serve` up to the server itself. Whatever the host, its socket is on loopback."""
    settings.SITE_URL, settings.ALLOWED_HOSTS, settings.ALLOW_OWN_ADDRESSES = "", [], False
    listen = starting.listen
    monkeypatch.setattr(starting, "listen", lambda host, port: listen("127.0.0.1", port))
    monkeypatch.setattr(serve.Command, "_prepare", lambda *arguments: None)
    monkeypatch.setattr(serve, "_serve_in_this_process", lambda listener: listener.close())

    def start(host, port=0):
        call_command("serve", host=host, port=port, stdout=(output := StringIO()))
        return output.getvalue()

    return start


def test_a_tablet_is_answered_at_each_of_the_machines_addresses(start, addresses, client):
    printed = [line for line in start("0.0.0.0").splitlines() if "On the network" in line]
    addresses.append("192.0.2.99")

    def status(host):
        return client.get("/healthz", headers={"Host": f"{host}:8000"}).status_code

    assert [line.split("/")[2].split(":")[0] for line in printed] == ["192.0.2.7"]
    assert [status(one) for one in ("192.0.2.7", "[2001:db8::7]", "192.0.2.99")] == [200] * 3
    assert status("192.0.2.8") == 400


def test_a_refused_host_is_explained_in_the_visitors_language(start, client):
    start("127.0.0.1")

    response = client.get("/", headers={"Host": "192.0.2.7", "Accept-Language": "ru"})

    assert response.status_code == 400
    assert "«192.0.2.7»" in response.text
    assert "RESSORA_ALLOWED_HOSTS" in response.text


def test_a_port_is_held_and_says_so_while_the_first_start_prepares(start):
    with starting.listen("127.0.0.1", 0) as first, starting.answering_not_ready(first):
        port = first.getsockname()[1]
        with pytest.raises(CommandError, match="already in use"):
            start("127.0.0.1", port)
        connection = HTTPConnection("127.0.0.1", port, timeout=30)
        connection.request("GET", "/healthz")
        with connection.getresponse() as response:
            assert (response.status, b"is starting" in response.read()) == (503, True)


def settings_with(monkeypatch, **environment):
    for name, value in environment.items():
        monkeypatch.setenv(f"RESSORA_{name}", value)
    return runpy.run_path(serve.settings.PACKAGE / "settings.py")


def test_a_cyrillic_domain_is_known_as_browsers_send_it(monkeypatch):
    found = settings_with(monkeypatch, URL="https://Пример.рф:8443/", ALLOWED_HOSTS=".испытание")

    assert found["CSRF_TRUSTED_ORIGINS"] == ["https://xn--e1afmkfd.xn--p1ai:8443"]
    assert found["ALLOWED_HOSTS"][-2:] == [".xn--80akhbyknj4f", "xn--e1afmkfd.xn--p1ai"]


@pytest.mark.parametrize(
    ("asked", "claimed"),
    [("", [False, False]), ("subdomains", [True, False]), ("preload", [True, True])],
)
def test_hsts_binds_other_sites_only_when_asked(monkeypatch, asked, claimed):
    found = settings_with(monkeypatch, URL="https://lab.example", HSTS=asked)

    assert [found[f"SECURE_HSTS_{name}"] for name in ("INCLUDE_SUBDOMAINS", "PRELOAD")] == claimed


def test_an_endless_chunked_body_is_refused(monkeypatch):
    monkeypatch.setattr(chunked, "MAX_BODY_BYTES", 10)
    environ, statuses = {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input": BytesIO(bytes(11))}, []

    chunked.measuring_chunked_bodies(pytest.fail)(
        environ, lambda status, _: statuses.append(status)
    )

    assert statuses == ["413 Content Too Large"]
