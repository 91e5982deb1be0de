"""Every operation, as every role and as a stranger."""

import re

from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from drf_spectacular.generators import EndpointEnumerator

from lims.models import TrailEntry
from tests.api.client import ROOT, faults

T, M, H, A, ADMIN = "technician", "manager", "head", "auditor", "admin"
EVERYONE = {T, M, H, A, ADMIN}

# Who may do what. All the staff may read everything. tests/customers has the customers.
WRITERS = {
    "POST methods/{key}/run/": EVERYONE,
    "POST calculations/{pk}/retry/": {T, M, H, ADMIN},
    "POST equipment/": {T, M, H},
    "PATCH equipment/{pk}/": {T, M, H},
    "POST certificates/": {T, M, H},
    "POST certificates/{pk}/add-scan/": {T, M, H},
    "POST certificates/{pk}/annul/": {T, M, H},
    "POST uncertainties/": {T, M, H},
    "POST uncertainties/{pk}/annul/": {T, M, H},
    "POST upkeep/": {T, M, H},
    "POST upkeep/{pk}/annul/": {T, M, H},
    "POST products/": {T, M},
    "PATCH products/{pk}/": {T, M},
    "POST revisions/": {T, M},
    "POST batches/": {T, M},
    "PATCH batches/{pk}/": {T, M},
    "POST specimens/": {T, M},
    "PATCH specimens/{pk}/": {T, M},
    "POST specimens/{pk}/attach/": {T, M},
    "POST customers/": {T, M, H},
    "PATCH customers/{pk}/": {T, M, H},
    "POST requests/": {T, M, H},
    "PATCH requests/{pk}/": {T, M, H},
    "POST receipts/": {T, M, H},
    "PATCH receipts/{pk}/": {T, M, H},
    "POST requests/{pk}/attach/": {T, M},
    "POST revisions/{pk}/attach/": {T, M},
    "POST room-readings/": {T},
    "POST room-readings/{pk}/strike/": {T},
    "POST outside-reports/": {T, M},
    "POST campaigns/": {T, M},
    "POST campaigns/{pk}/add-specimens/": {T, M},
    "POST campaigns/{pk}/draw-specimen/": {T, M},
    "POST campaigns/{pk}/drop-specimen/": {T, M},
    "POST campaigns/{pk}/retest/": {T, M},
    "POST campaigns/{pk}/recalculate/": {T},
    "POST campaigns/{pk}/cancel/": {T, M, H},
    "POST campaigns/{pk}/resume/": {M, H},
    "POST campaigns/{pk}/move/": {M},
    "POST campaigns/{pk}/replace-specimen/": {T, M},
    "POST runs/{pk}/confirm-count/": {M, H},
    "POST revisions/{pk}/correct/": {M},
    "POST specimens/{pk}/mark-damaged/": {T, M},
    "POST protocols/{pk}/abandon-amendment/": {M, H},
    "POST measurements/": {T},
    "POST measurements/sheet/": {T},
    "POST measurements/{pk}/attach/": {T, M},
    "POST recordings/": {T},
    "POST recordings/{pk}/retry/": {T, M, H, ADMIN},
    "POST runs/": {T},
    "PATCH runs/{pk}/": {T},
    "POST runs/{pk}/confirm-reports/": {T},
    "POST runs/{pk}/cancel/": {T, M},
    "POST runs/{pk}/attach/": {T, M},
    "POST mounts/{pk}/attach/": {T, M},
    "POST log-entries/": {T},
    "POST log-entries/{pk}/correct/": {T},
    "POST log-entries/{pk}/strike/": {T},
    "POST decisions/": {M},
    "POST cures/": {M},
    "POST protocols/": {T},
    "POST protocols/{pk}/return/": {T, M, H},
    "POST protocols/{pk}/amend/": {M, H},
    "POST protocols/{pk}/withdraw/": {M, H},
    "POST protocols/certify/": {M},
    "POST protocols/{pk}/retry/": {T, M, H, ADMIN},
}
# The schema is public, and a rig's controller is no person.
NOT_FOR_PEOPLE = ("schema/", "rig/")


def operations():
    for path, _, method, _ in EndpointEnumerator().get_api_endpoints():
        if not (path := path.removeprefix(ROOT)).startswith(NOT_FOR_PEOPLE):
            yield method, path


def address(path, records):
    key = str(records.get(path.partition("/")[0]))
    return ROOT + re.sub("{.*?}", key, path.replace("steps/{key}", "steps/conditions"))


def test_the_table_lists_every_operation_that_writes():
    assert {f"{method} {path}" for method, path in operations() if method != "GET"} == set(WRITERS)


def test_each_operation_opens_to_its_roles_alone_and_an_auditor_changes_nothing(records, api_of):
    clients = {None: Client()} | {person: api_of(person).client for person in EVERYONE}
    wrong, entries = [], TrailEntry.objects.count()
    for method, path in operations():
        allowed = EVERYONE if method == "GET" else WRITERS[f"{method} {path}"]
        # To read takes no role, so the two that have the fewest rights stand for all.
        for person in (None, A, ADMIN) if method == "GET" else clients:
            with transaction.atomic():
                response = clients[person].generic(method, address(path, records))
                has_written = TrailEntry.objects.count() != entries
                transaction.set_rollback(True)
            if response.streaming:
                response.getvalue()
            elif response.status_code >= 400:
                faults(response.json())
            opened = {200} if method == "GET" else {200, 400}
            expected = opened if person in allowed else {403} if person else {401}
            if response.status_code not in expected or (has_written and person in (None, A)):
                wrong.append((person, method, path, response.status_code))
    assert wrong == []


def test_no_list_asks_more_of_the_database_for_more_rows(records, api):
    def queries(path, page_size):
        with CaptureQueriesContext(connection) as asked:
            rows = api.client.get(address(path, records), {"page_size": page_size}).json()
        assert len(rows["results"]) >= min(page_size, 2), path
        return len(asked)

    lists = [
        path
        for method, path in operations()
        if method == "GET" and re.fullmatch(r"(?!me/)[\w-]+/|.*/attachments/", path)
    ]
    counts = {path: queries(path, 500) for path in lists}
    assert counts == {path: queries(path, 1) for path in lists}
    assert max(counts.values()) <= 7
