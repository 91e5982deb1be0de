"""The schema is sound, and the API keeps to it whatever it is sent."""

import hypothesis
import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.db import close_old_connections, transaction
from hypothesis import strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from lims.api.access import Throttle
from lims.services.people import issue_token
from tests.api.client import ROOT
from tests.campaigns.actions import hire

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# A field that names a record, and that record's collection.
REFERENCES = {
    "batch": "batches",
    "campaign": "campaigns",
    "equipment": "equipment",
    "product": "products",
    "revision": "revisions",
    "rig": "equipment",
    "run": "runs",
    "specimen": "specimens",
}


def test_the_schema_is_valid_and_made_without_a_warning(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")


@pytest.fixture
def application(monkeypatch):
    """The real WSGI application, held inside the test's transaction. It forgets each request."""
    handler = WSGIHandler()

    def application(environ, start_response):
        with transaction.atomic():
            response = handler(environ, start_response)
            transaction.set_rollback(True)
        return response

    monkeypatch.setattr(Throttle, "rate", "100000/s")
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield application
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def aim(case, records):
    """Random ids and keys would seldom get past the lookup, and so never reach a service."""
    collection = case.path.removeprefix(ROOT).partition("/")[0]
    for name in case.path_parameters or ():
        is_step = name == "key" and collection == "campaigns"
        case.path_parameters[name] = "conditions" if is_step else records[collection]
    if isinstance(case.body, dict):
        known = {name: records[collection] for name, collection in REFERENCES.items()}
        known |= {"programme": "periodic", "specimens": [records["specimens"]]}
        known |= {"step": "fatigue" if collection == "runs" else "sizes"}
        case.body.update({name: known[name] for name in case.body if name in known})


def fuzz(operation, records, token, examples):
    cases = strategies.one_of(operation.as_strategy(mode) for mode in GenerationMode)

    @hypothesis.seed(32208)
    @hypothesis.settings(
        max_examples=examples,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate],
    )
    @hypothesis.given(cases, strategies.sampled_from([True, True, False]))
    def call(case, is_aimed):
        if is_aimed:
            aim(case, records)
        case.call_and_validate(headers={"Authorization": f"Bearer {token}"}, checks=CHECKS)

    call()


@pytest.mark.slow
def test_schemathesis_finds_no_server_error_and_no_departure(lab, records, application):
    token = issue_token(hire(lab, "factotum", "technician", "manager"))
    schema = schemathesis.openapi.from_wsgi(f"{ROOT}schema/?format=json", application)
    for operation in (found.ok() for found in schema.get_all_operations()):
        if not operation.path.startswith(f"{ROOT}rig/"):
            fuzz(operation, records, token, examples=8 if operation.method == "get" else 20)
