"""What a customer's account gets from every route, of the pages and of the API."""

import re
from copy import deepcopy
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone
from django.utils.regex_helper import normalize

from campaigns.services.requests import assign_request
from demo import customers
from lims.models import TrailEntry
from lims.security.customers import OPEN_TO_CUSTOMERS
from lims.services.people import issue_token
from protocols.services.register import start_amendment, withdraw
from protocols.services.releases import certify

# What answers a customer who has no documents with anything but a refusal.
ANSWERS = {
    *("lims:health", "lims:language", "lims:sign_in", "lims:sign_out", "lims:password"),
    *("lims:authenticator", "lims:tokens", "overview:home", "protocols:index"),
    *("protocols:archive", "protocols:authority", "api:docs", "api:me", "api:protocol-list"),
    "lims:manual",
}
OWN_DOCUMENTS = {
    *("protocols:index", "protocols:archive", "protocols:pdf"),
    *("api:protocol-list", "api:protocol-detail", "api:protocol-pdf"),
}


def routes(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from routes(pattern.url_patterns, inner)
        else:
            yield prefix + pattern.name, normalize(pattern.pattern.regex.pattern)[0][1]


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def with_token(user):
    return Client(headers={"Authorization": f"Bearer {issue_token(user)}"})


def test_only_routes_that_exist_are_open_to_customers():
    assert {name for name, _ in routes(get_resolver().url_patterns)} >= OPEN_TO_CUSTOMERS


@pytest.mark.parametrize("who", ["rival", pytest.param("buyer", marks=pytest.mark.slow)])
def test_every_route_gives_a_customer_their_own_documents_and_nothing_else(delivered, who):
    user, own = getattr(delivered, who), OWN_DOCUMENTS if who == "buyer" else set()
    protocol, clients = delivered.protocol, (signed_in(user), with_token(user))
    secrets = (protocol.number, "ДЕМО.25.001", delivered.order.customer.name, "%PDF")
    answered, entries = set(), TrailEntry.objects.count()
    for name, parts in routes(get_resolver().url_patterns):
        # The schema is public and slow to make, and everybody may revoke their own token.
        if name in ("api:schema", "lims:revoke_token"):
            continue
        values = {part: "s" if part == "kind" else protocol.pk for part in parts}
        url = reverse(name, kwargs=values)
        for client in clients if name.startswith("api:") else clients[:1]:
            for method in (client.get, client.post):
                cookies = deepcopy(client.cookies)
                with transaction.atomic():
                    response = method(url)
                    assert TrailEntry.objects.count() == entries, name
                    transaction.set_rollback(True)
                client.cookies = cookies
                text = response.getvalue().decode(errors="replace")
                assert name in own or not [secret for secret in secrets if secret in text], name
                if response.status_code < 400:
                    answered.add(name)
                elif name not in OPEN_TO_CUSTOMERS:
                    assert response.status_code in (401, 403), name
    assert answered == ANSWERS | own


def test_a_customer_downloads_their_own_protocol_and_every_link_opens(delivered):
    protocol, client = delivered.protocol, signed_in(delivered.buyer)
    page = client.get("/", follow=True).text
    links = set(re.findall(r'<a [^>]*href="(/[^"]*)"', page))
    (listed,) = with_token(delivered.buyer).get("/api/v1/protocols/").json()["results"]

    assert {client.get(link, follow=True).status_code for link in links} == {200}
    assert client.get(f"/protocols/{protocol.pk}/pdf/").getvalue() == protocol.file.read()
    assert client.get("/protocols/archive.zip").getvalue().startswith(b"PK")
    assert listed["number"] == protocol.number
    assert protocol.snapshot.contents.request.customer == delivered.order.customer.name


@pytest.mark.blank_pdfs
def test_a_protocol_that_is_being_signed_is_closed_to_its_customer(ordered):
    protocol = ordered.submit()
    assert signed_in(ordered.buyer).get(f"/protocols/{protocol.pk}/pdf/").status_code == 404


def test_a_protocol_that_went_to_the_wrong_customer_can_be_closed_to_them(delivered, manager):
    start_amendment(manager, delivered.protocol, reason="Wrong customer")
    assign_request(manager, delivered.campaign, request=None, reason="Wrong customer")
    response = signed_in(delivered.buyer).get(f"/protocols/{delivered.protocol.pk}/pdf/")
    assert response.status_code == 404


def documents_of(user):
    """Return the numbers that a customer finds. They must be the same on every kind of list."""
    client, index = signed_in(user), reverse("protocols:index")
    listed = {row["number"] for row in client.get("/api/v1/protocols/").json()["results"]}
    for query in ({}, {"q": "ДЕМО"}, {"export": "csv"}):
        text = client.get(index, query).getvalue().decode()
        assert set(re.findall(r"2026-\d{4}(?:-A\d)?", text)) == listed, query
    for query in ({}, {"chosen": ["2026-0001", "2026-0001-A1", "2026-0002"]}):
        archive = client.get(reverse("protocols:archive"), query)
        files = ZipFile(BytesIO(archive.getvalue())).namelist() if archive.streaming else []
        assert {name.removesuffix(".pdf") for name in files if name.endswith(".pdf")} == listed
    return listed


@pytest.mark.blank_pdfs
def test_each_customer_of_a_moved_campaign_finds_only_what_names_them(delivered, lab, manager):
    start_amendment(manager, delivered.protocol, reason="Wrong customer")
    day = timezone.localdate(delivered.campaign.opened_at)
    right = customers.ask_for_test(lab, delivered.batch, "Another works", day)
    assign_request(manager, delivered.campaign, request=right, reason="Wrong customer")
    delivered.submit()
    delivered.sign()

    assert documents_of(delivered.buyer) == set()
    assert documents_of(delivered.rival) == {"2026-0001-A1"}


@pytest.mark.blank_pdfs
def test_a_certificate_for_a_purchasers_order_reaches_no_customers_account(delivered, lab, manager):
    delivered.decide("accepted")
    certify(manager, delivered.batch, purchaser="Another works", order="17")
    lab.settle()
    assert delivered.sign_release().issued_at

    assert documents_of(delivered.buyer) == {"2026-0001"}
    assert documents_of(delivered.rival) == set()


def test_a_customer_sees_that_a_protocol_was_withdrawn(delivered, manager):
    withdraw(manager, delivered.protocol, reason="The specimens came from another batch.")

    assert "Withdrawn" in signed_in(delivered.buyer).get(reverse("protocols:index")).text
