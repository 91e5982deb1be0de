"""Every service, called directly by every role. Pages and the API are only ways to reach them."""

import ast
from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction

from lims.models import User
from protocols.services.register import withdraw
from tests.campaigns.stages import *  # noqa: F403

ROOT = Path(__file__).parents[1]
APPS = (
    "lims",
    "calculations",
    "equipment",
    "specimens",
    "inspections",
    "campaigns",
    "protocols",
    "overview",
)

T, M, H, A, ADMIN = "technician", "manager", "head", "auditor", "admin"
EVERYONE = {T, M, H, A, ADMIN}

# Who may call each service.
SERVICES = {
    "lims.jobs.retry": {T, M, H, ADMIN},
    "lims.security.second_factor.add_app": EVERYONE,
    "lims.security.second_factor.remove_app": EVERYONE,
    "lims.services.files.attach": {T, M},
    "lims.services.files.withdraw_attachment": {T, M, H},
    "lims.services.laboratory.change_laboratory": {ADMIN},
    "lims.services.people.create_account": {ADMIN},
    "lims.services.people.create_accounts": {ADMIN},
    "lims.services.people.change_account": {ADMIN},
    "lims.services.people.reset_password": {ADMIN},
    "lims.services.people.change_own_password": EVERYONE,
    "lims.services.people.issue_token": EVERYONE,
    "lims.services.people.revoke_token": EVERYONE,
    "lims.services.authorisations.authorise": {H},
    "lims.services.authorisations.change_authorisation": {H},
    "lims.backup.daily.change_plan": {ADMIN},
    "lims.backup.daily.back_up_now": {ADMIN},
    "equipment.imports.register_list": {T, M, H},
    "equipment.services.register_equipment": {T, M, H},
    "equipment.services.register_several": {T, M, H},
    "equipment.services.change_equipment": {T, M, H},
    "equipment.services.add_certificate": {T, M, H},
    "equipment.services.state_uncertainty": {T, M, H},
    "equipment.services.record_upkeep": {T, M, H},
    "equipment.services.annul_entry": {T, M, H},
    "equipment.services.add_scan": {T, M, H},
    "equipment.services.annul_certificate": {T, M, H},
    "equipment.services.withdraw_scan": {T, M, H},
    "specimens.imports.register_list": {T, M},
    "specimens.services.add_tables": {T, M},
    "specimens.services.create_product": {T, M},
    "specimens.services.change_product": {T, M},
    "specimens.services.add_revision": {T, M},
    "specimens.services.create_batch": {T, M},
    "specimens.services.change_batch": {T, M},
    "specimens.services.register_specimens": {T, M},
    "specimens.services.correct_specimen": {T, M},
    "specimens.services.correct_drawing": {M},
    "specimens.services.join_makers": {M},
    "specimens.services.mark_damaged": {T, M},
    "specimens.services.strike_damage": {M},
    "specimens.customers.services.create_customer": {T, M, H},
    "specimens.customers.services.change_customer": {T, M, H},
    "specimens.customers.services.create_request": {T, M, H},
    "specimens.customers.services.change_request": {T, M, H},
    "specimens.customers.services.record_receipt": {T, M, H},
    "specimens.customers.services.correct_receipt": {T, M, H},
    "specimens.customers.services.create_customer_account": {ADMIN},
    "inspections.services.create_inspection": {M, H},
    "inspections.services.save_draft": {M, H},
    "inspections.services.approve": {M, H},
    "inspections.services.discard_draft": {M, H},
    "inspections.services.assign": {M, H},
    "campaigns.services.bookings.book_run": {T},
    "campaigns.services.bookings.change_booking": {T},
    "campaigns.services.bookings.cancel_booking": {T, M},
    "campaigns.services.calculating.recalculate": {T},
    "campaigns.services.campaigns.open_campaign": {T, M},
    "campaigns.services.campaigns.cancel_campaign": {T, M, H},
    "campaigns.services.campaigns.freeze": {T},
    "campaigns.services.campaigns.resume_campaign": {M, H},
    "campaigns.services.campaigns.move_campaign": {M},
    "campaigns.services.circumstances.record_room": {T},
    "campaigns.services.circumstances.strike_room_reading": {T},
    "campaigns.services.circumstances.add_outside_report": {T, M},
    "campaigns.services.circumstances.correct_outside_report": {T, M},
    "campaigns.services.requests.assign_request": {T, M},
    "campaigns.services.confirmations.confirm_reports": {T},
    "campaigns.services.decisions.decide": {M},
    "campaigns.services.decisions.record_cure": {M},
    "campaigns.services.decisions.hold_batches": {M},
    "campaigns.services.measuring.record_measurement": {T},
    "campaigns.services.measuring.record_sheet": {T},
    "campaigns.services.recordings.add_recording": {T},
    "campaigns.services.recordings._register": {T},
    "campaigns.services.recordings.withdraw_recording": {T, M, H},
    "campaigns.services.rig_reports.issue_token": {T, M, H},
    "campaigns.services.rig_reports.revoke_token": {T, M, H},
    "campaigns.services.runs.log_entry": {T},
    "campaigns.services.runs.correct_entry": {T},
    "campaigns.services.runs.strike_entry": {T},
    "campaigns.services.runs.confirm_count": {M, H},
    "campaigns.services.samples.add_specimens": {T, M},
    "campaigns.services.samples.draw_another": {T, M},
    "campaigns.services.samples.drop_specimen": {T, M},
    "campaigns.services.samples.draw_retest": {T, M},
    "campaigns.services.replacements.replace_specimen": {T, M},
    "protocols.services.keys.revoke_key": {H, ADMIN},
    "protocols.services.outside_keys.import_key": {T, M, H},
    "protocols.services.outside_keys.stop_using": {T, M, H},
    "protocols.services.register.submit": {T},
    "protocols.services.register.send_back": {T, M, H},
    "protocols.services.register.start_amendment": {M, H},
    "protocols.services.register.withdraw": {M, H},
    "protocols.services.register.attach_detached_signatures": {T, M, H},
    "protocols.services.releases.certify": {M},
    "protocols.services.releases.reissue": {M},
    "protocols.services.signing.sign": {T, M, H},
    "protocols.services.signing._due": {T, M, H},
    "protocols.services.signing._keep_signatures": {T, M, H},
    "protocols.services.amendments.abandon_amendment": {M, H},
}


def services_in(path):
    """Yield the functions that are marked `@service`, or that call `actor.require` themselves."""
    source, module = path.read_text(encoding="utf-8"), path.relative_to(ROOT).with_suffix("")
    if "@service" in source or "actor.require(" in source:
        for node in ast.parse(source).body:
            if isinstance(node, ast.FunctionDef):
                lines = ast.unparse(node).splitlines()
                if any(line.startswith(("@service(", "    actor.require(")) for line in lines):
                    yield ".".join((*module.parts, node.name)).replace(".__init__", "")


def lets_in(name, actor):
    """Call the service with None for each argument, and tell whether the role check passed."""
    module, _, function = name.rpartition(".")
    service = getattr(import_module(module), function)
    _actor, *others = signature(service).parameters.values()
    needed = [one for one in others if one.default is one.empty and one.kind != one.VAR_KEYWORD]
    try:
        with transaction.atomic():
            service(actor, **{one.name: None for one in needed})
            transaction.set_rollback(True)
    except Exception as error:
        # Past the role check, most services fail on these arguments.
        return not (isinstance(error, PermissionDenied) and "one of these roles" in str(error))
    return True


def test_the_table_lists_every_service():
    paths = [path for app in APPS for path in (ROOT / app).rglob("*.py")]
    assert {name for path in paths for name in services_in(path)} == set(SERVICES)


def test_each_service_lets_in_its_roles_alone(lab):
    found = {
        name: {username for username in EVERYONE if lets_in(name, lab.people[username])}
        for name in SERVICES
    }
    assert found == SERVICES


def test_no_service_lets_in_an_account_that_was_deactivated_meanwhile(lab):
    User.objects.update(is_active=False)
    assert [name for name, roles in SERVICES.items() if lets_in(name, lab.people[min(roles)])] == []


def test_a_technician_cannot_withdraw_a_protocol(issued, technician):
    with pytest.raises(PermissionDenied):
        withdraw(technician, issued.protocol, reason="I would rather repeat the test")

    issued.protocol.refresh_from_db()
    assert issued.protocol.status == "issued"
