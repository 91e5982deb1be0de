import re

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from lims.models import ApiToken, TrailEntry
from lims.services.people import revoke_token
from tests.api.client import ROOT, faults


def whose(token):
    answer = Client().get(f"{ROOT}me/", headers={"Authorization": f"Bearer {token}"})
    return answer.json().get("username")


def test_a_token_is_shown_once_and_works_until_it_is_revoked(client_of):
    browser = client_of("auditor")
    assert 'href="/tokens/"' in browser.get("/password/").text
    made = browser.post("/tokens/", {"name": "Monthly report"})
    (token,) = re.findall(r'id="secret" value="(.+?)"', made.text)
    assert "no-store" in made["Cache-Control"]
    assert whose(token) == "auditor"

    page = browser.get("/tokens/").text
    assert "Monthly report" in page
    stored = [*ApiToken.objects.values(), *TrailEntry.objects.values(), *browser.session.items()]
    assert token not in page + str(stored)

    (revoke,) = re.findall(r"/tokens/\d+/revoke/", page)
    assert "Monthly report" not in browser.post(revoke, follow=True).text
    assert whose(token) is None


def test_nobody_sees_or_revokes_anothers_token(lab, api, client_of):
    token, browser = ApiToken.objects.get(), client_of("admin")
    assert "revoke/" not in browser.get("/tokens/").text
    assert browser.post(f"/tokens/{token.pk}/revoke/").status_code == 404
    with pytest.raises(PermissionDenied):
        revoke_token(lab.people["admin"], token)
    assert whose(api.token) == "technician"


def test_a_browsers_session_writes_only_with_its_csrf_token(technician):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(technician)
    (csrf,) = re.findall(r'data-csrf="(.+?)"', browser.get(f"{ROOT}docs/").text)
    refused = browser.post(f"{ROOT}batches/", {}, "application/json")
    assert (refused.status_code, list(faults(refused.json()))) == (403, [""])
    read = browser.post(f"{ROOT}batches/", {}, "application/json", headers={"X-CSRFToken": csrf})
    assert "number" in faults(read.json())
