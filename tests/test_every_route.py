"""Every route, as every role and as a stranger. tests/api/test_roles.py has the API's."""

from copy import deepcopy

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.utils import timezone

from calculations.presentation.charts import address
from campaigns.models import Recording
from campaigns.state.progress import Progress
from demo import customers
from demo.inspections import define
from equipment.services import record_upkeep
from lims.models import TrailEntry
from lims.services.authorisations import authorise
from lims.services.files import attach
from protocols.services.register import start_amendment
from tests.campaigns.actions import photo
from tests.campaigns.stages import *  # noqa: F403

pytestmark = pytest.mark.blank_pdfs

T, M, H, A, ADMIN = "technician", "manager", "head", "auditor", "admin"
EVERYONE = {T, M, H, A, ADMIN}
PUBLIC = EVERYONE | {None}

# Who may open it, and the records that fill its address.
ROUTES = {
    "lims:health": (PUBLIC, ""),
    "lims:language": (PUBLIC, ""),
    "lims:manual": (PUBLIC, ""),
    "lims:manual_page": (PUBLIC, "standard"),
    "lims:manual_picture": (PUBLIC, "picture"),
    "lims:sign_in": (PUBLIC, ""),
    "lims:sign_out": (PUBLIC, ""),
    "lims:setup": (set(), "token"),
    "lims:password": (EVERYONE, ""),
    "lims:authenticator": (EVERYONE, ""),
    "lims:tokens": (EVERYONE, ""),
    "lims:revoke_token": (EVERYONE, "own_token"),
    "lims:trail": (EVERYONE, ""),
    "lims:file": (EVERYONE, "file"),
    "lims:await_job": (EVERYONE, "job"),
    "lims:retry_job": ({T, M, H, ADMIN}, "job"),
    "lims:laboratory": ({ADMIN}, ""),
    "lims:backups": ({ADMIN}, ""),
    "lims:accounts": ({ADMIN}, ""),
    "lims:new_account": ({ADMIN}, ""),
    "lims:new_accounts": ({ADMIN}, ""),
    "lims:account": ({ADMIN}, "user"),
    "lims:reset_password": ({ADMIN}, "user"),
    "lims:authorisations": (EVERYONE, ""),
    "lims:new_authorisation": ({H}, ""),
    "lims:edit_authorisation": ({H}, "authorisation"),
    "equipment:index": (EVERYONE, ""),
    "equipment:detail": (EVERYONE, "rig"),
    "equipment:new_rig": ({T, M, H}, ""),
    "equipment:new_instrument": ({T, M, H}, ""),
    "calculations:import": ({T, M, H}, ""),
    "calculations:chart": (EVERYONE, "chart"),
    "equipment:import": ({T, M, H}, ""),
    "specimens:import_specimens": ({T, M}, "batch"),
    "equipment:edit": ({T, M, H}, "rig"),
    "equipment:new_certificate": ({T, M, H}, "rig"),
    "equipment:new_uncertainty": ({T, M, H}, "rig"),
    "equipment:new_upkeep": ({T, M, H}, "rig"),
    "equipment:annul_uncertainty": ({T, M, H}, "uncertainty"),
    "equipment:annul_upkeep": ({T, M, H}, "upkeep"),
    "equipment:add_scan": ({T, M, H}, "certificate"),
    "equipment:annul_certificate": ({T, M, H}, "certificate"),
    "specimens:products": (EVERYONE, ""),
    "specimens:product": (EVERYONE, "product"),
    "specimens:new_product": ({T, M}, "standard"),
    "specimens:rename_product": ({T, M}, "product"),
    "specimens:new_revision": ({T, M}, "product"),
    "specimens:batches": (EVERYONE, ""),
    "specimens:batch": (EVERYONE, "batch"),
    "specimens:new_batch": ({T, M}, ""),
    "specimens:edit_batch": ({T, M}, "batch"),
    "specimens:register": ({T, M}, "batch"),
    "specimens:specimens": (EVERYONE, ""),
    "specimens:specimen": (EVERYONE, "specimen"),
    "specimens:edit_specimen": ({T, M}, "specimen"),
    "specimens:attach": ({T, M}, "specimen"),
    "specimens:add_tables": ({T, M}, "revision"),
    "specimens:attach_drawing": ({T, M}, "revision"),
    "specimens:customers": (EVERYONE, ""),
    "specimens:customer": (EVERYONE, "customer"),
    "specimens:new_customer": ({T, M, H}, ""),
    "specimens:edit_customer": ({T, M, H}, "customer"),
    "specimens:new_customer_account": ({ADMIN}, "customer"),
    "specimens:requests": (EVERYONE, ""),
    "specimens:request": (EVERYONE, "request"),
    "specimens:new_request": ({T, M, H}, ""),
    "specimens:edit_request": ({T, M, H}, "request"),
    "specimens:close_request": ({T, M, H}, "request"),
    "specimens:attach_to_request": ({T, M}, "request"),
    "specimens:new_receipt": ({T, M, H}, "request"),
    "specimens:edit_receipt": ({T, M, H}, "receipt"),
    "inspections:index": (EVERYONE, ""),
    "inspections:new": ({M, H}, "standard"),
    "inspections:import": ({M, H}, ""),
    "inspections:edit": ({M, H}, "inspection"),
    "inspections:assign": ({M, H}, "inspection"),
    "inspections:version": (EVERYONE, "version"),
    "inspections:discard": ({M, H}, "version"),
    "inspections:export": (EVERYONE, "version"),
    "campaigns:index": (EVERYONE, ""),
    "campaigns:detail": (EVERYONE, "campaign"),
    "campaigns:new": ({T, M}, "batch"),
    "campaigns:decide": ({M}, "batch"),
    "campaigns:cancel": ({T, M, H}, "campaign"),
    "campaigns:resume": ({M, H}, "campaign"),
    "campaigns:move": ({M}, "campaign"),
    "campaigns:replace_specimen": ({T, M}, "member"),
    "campaigns:confirm_count": ({M, H}, "run"),
    "campaigns:withdraw_recording": ({T, M, H}, "recording"),
    "lims:withdraw_attachment": ({T, M, H}, "attachment"),
    "equipment:withdraw_scan": ({T, M, H}, "certificate"),
    "specimens:correct_drawing": ({M}, "revision"),
    "specimens:join_makers": ({M}, "batch"),
    "specimens:mark_damaged": ({T, M}, "specimen"),
    "specimens:strike_damage": ({M}, "specimen"),
    "protocols:abandon": ({M, H}, "campaign"),
    "protocols:certify": ({M}, "batch"),
    "protocols:reissue": ({M}, "protocol"),
    "campaigns:recalculate": ({T}, "campaign"),
    "campaigns:step": (EVERYONE, "campaign task"),
    "campaigns:measure": ({T}, "campaign task"),
    "campaigns:preview": ({T}, "campaign task"),
    "campaigns:discard": ({T}, "campaign task"),
    "campaigns:attach_to_step": ({T, M}, "campaign task"),
    "campaigns:add_specimens": ({T, M}, "campaign"),
    "campaigns:drop_specimen": ({T, M}, "member"),
    "campaigns:retest": ({T, M}, "campaign"),
    "campaigns:cure": ({M}, "campaign"),
    "campaigns:recordings": (EVERYONE, "campaign"),
    "campaigns:add_recording": ({T}, "campaign"),
    "campaigns:card": (EVERYONE, "campaign step"),
    "campaigns:next": ({T}, "campaign"),
    "campaigns:book": ({T}, "campaign step"),
    "campaigns:assign_request": ({T, M}, "campaign"),
    "campaigns:room": (EVERYONE, "campaign"),
    "campaigns:strike_room_reading": ({T}, "room_reading"),
    "campaigns:outside_report": ({T, M}, "campaign"),
    "campaigns:correct_outside_report": ({T, M}, "report"),
    "campaigns:rigs": (EVERYONE, ""),
    "campaigns:wall": (EVERYONE, ""),
    "campaigns:rig_token": ({T, M, H}, "rig"),
    "campaigns:run_progress": (EVERYONE, "run"),
    "campaigns:confirm_reports": ({T}, "run"),
    "campaigns:run": (EVERYONE, "run"),
    "campaigns:rebook": ({T}, "run"),
    "campaigns:cancel_booking": ({T, M}, "run"),
    "campaigns:attach": ({T, M}, "run"),
    "campaigns:fracture_photos": ({T, M}, "mount"),
    "campaigns:correct_entry": ({T}, "entry"),
    "campaigns:strike_entry": ({T}, "entry"),
    "protocols:submit": ({T}, "campaign"),
    "protocols:draft": (EVERYONE, "campaign"),
    "protocols:index": (EVERYONE, ""),
    "protocols:affected": (EVERYONE, ""),
    "protocols:archive": (EVERYONE, ""),
    "protocols:detail": (EVERYONE, "protocol"),
    "protocols:pdf": (EVERYONE, "protocol"),
    "protocols:send_back": ({T, M, H}, "protocol"),
    "protocols:amend": ({M, H}, "protocol"),
    "protocols:withdraw": ({M, H}, "protocol"),
    "protocols:attach_detached": ({T, M, H}, "protocol"),
    "protocols:key": ({T, M, H}, ""),
    "protocols:keys": ({H, ADMIN}, ""),
    "protocols:revoke_key": ({H, ADMIN}, "key"),
    "protocols:authority": (PUBLIC, ""),
    "protocols:status": (PUBLIC, "code"),
    "overview:home": (EVERYONE, ""),
    "overview:batches": (EVERYONE, "stage"),
    "overview:trends": (EVERYONE, "product"),
    "overview:kit": ({T, M, H}, "product"),
    "overview:impact": (EVERYONE, "rig"),
    "overview:dossier": (EVERYONE, "batch"),
    "overview:search": (EVERYONE, ""),
    "overview:scan": (EVERYONE, "label_kind specimen"),
    "overview:specimen_label": (EVERYONE, "specimen"),
    "overview:batch_labels": (EVERYONE, "batch"),
    "overview:equipment_label": (EVERYONE, "rig"),
    "overview:equipment_labels": (EVERYONE, ""),
    "overview:readings": (EVERYONE, "campaign extension"),
}
# Pages that all may read, but whose form only some may send.
WRITERS = {
    "inspections:version": {M, H},
    "overview:impact": {M},
    "campaigns:run": {T},
    "campaigns:room": {T},
    "protocols:detail": {T, M, H},
}
POST_ONLY = {
    "specimens:close_request",
    *("lims:sign_out", "lims:retry_job", "lims:revoke_token", "calculations:import"),
    *("campaigns:recalculate", "campaigns:preview", "campaigns:discard"),
}
GET_ONLY = {"protocols:draft"}


def route_names(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{pattern.namespace}:" if pattern.namespace else prefix
            yield from route_names(pattern.url_patterns, inner)
        else:
            yield prefix + pattern.name


def test_the_table_lists_every_route():
    names = route_names(get_resolver().url_patterns)
    assert {name for name in names if not name.startswith("api:")} == set(ROUTES)


def issued_chart(issued):
    return Progress(issued.campaign).task("tarring", issued.specimens[0]).result.chart


@pytest.fixture
def urls(issued, technician):
    protocol, run = issued.protocol, issued.run
    start_amendment(issued.laboratory.people[M], protocol, reason="So that its forms are open.")
    lab, today = issued.laboratory, timezone.localdate()
    records = {
        "request": (order := customers.ask_for_test(lab, issued.batch)),
        "customer": order.customer,
        "receipt": order.receipts.get(),
        "room_reading": customers.read_room(lab, issued.campaign, today),
        "report": customers.send_out(lab, issued.campaign, "sizes"),
        "authorisation": authorise(
            lab.people[H], person=technician, standard="gost32208", valid_from=today
        ),
        "user": technician,
        "version": (version := define(issued.laboratory)),
        "inspection": version.inspection,
        "file": protocol.file,
        "rig": run.rig,
        "certificate": run.rig.certificates.first(),
        "uncertainty": run.rig.uncertainties.create(quantity="stroke", percent=2),
        "upkeep": record_upkeep(
            technician, run.rig, kind="repair", done_on=timezone.localdate(), note="New oil."
        ),
        "product": issued.batch.product,
        "batch": issued.batch,
        "specimen": issued.specimens[0],
        "campaign": issued.campaign,
        "member": issued.campaign.members.first(),
        "run": run,
        "mount": run.mounts.first(),
        "entry": run.entries.first(),
        "protocol": protocol,
        "revision": issued.batch.revision,
        "attachment": attach(technician, run, files=[photo()])[0],
        "recording": Recording.objects.create(
            campaign=issued.campaign,
            conditions={},
            file=protocol.file,
            sampling_hz=1,
            recorded_by=technician,
        ),
        "key": technician.signing_keys.first(),
    }
    parts = {name: record.pk for name, record in records.items()} | {
        "chart": address(issued_chart(issued)).split("/")[2],
        "token": "guess",
        "picture": "campaign",
        "own_token": 0,
        "job": protocol.reference,
        "standard": "gost32208",
        "task": f"tarring-{issued.specimens[0].pk}",
        "step": "fatigue",
        "label_kind": "s",
        "stage": "untested",
        "extension": "csv",
        "code": protocol.verification_code,
    }
    return {
        name: reverse(name, args=[parts[part] for part in wanted.split()])
        for name, (_, wanted) in ROUTES.items()
    }


def outcome(response):
    if response.streaming:
        response.getvalue()
    if response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?next="):
        return "sign in"
    return "open" if response.status_code in (200, 204, 302, 400, 409) else response.status_code


def expected(name, method, person):
    allowed = WRITERS[name] if method == "post" and name in WRITERS else ROUTES[name][0]
    if name == "lims:setup":
        return 404
    if name == "lims:revoke_token" and person:
        # Everybody may revoke their own, and this is nobody's.
        return 404
    if name == "campaigns:cancel" and (person, method) == (T, "get"):
        # A technician may cancel only an empty campaign, and the page says so at once.
        return 403
    return "open" if person in allowed else 403 if person else "sign in"


@pytest.mark.slow
def test_each_route_opens_to_its_roles_alone_and_an_auditor_changes_nothing(urls, client_of):
    wrong, entries = [], TrailEntry.objects.count()
    for person in (None, A, ADMIN, H, M, T):
        client = client_of(person) if person else Client()
        cookies = deepcopy(client.cookies)
        for name, url in urls.items():
            for method, excluded in (("get", POST_ONLY), ("post", GET_ONLY)):
                if name in excluded:
                    continue
                with transaction.atomic():
                    client.cookies = deepcopy(cookies)
                    found = outcome(getattr(client, method)(url))
                    has_written = TrailEntry.objects.count() != entries
                    transaction.set_rollback(True)
                if found != expected(name, method, person) or (has_written and person in (None, A)):
                    wrong.append((person, method, name, found))
    assert wrong == []
