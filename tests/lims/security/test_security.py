"""Lock-out, the second factor, idle sign-out and the headers, through the pages."""

import base64
import hmac
import os
import re
import subprocess
import sys
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from lims.models import Draft, TrailEntry
from lims.services.laboratory import change_laboratory
from lims.services.people import reset_password
from lims.trail.verification import faults

LOCKED = "Too many wrong attempts"


@pytest.fixture(autouse=True)
def _with_idle_sign_out(settings):
    settings.MIDDLEWARE = settings.FULL_MIDDLEWARE


def sign_in(username="technician", password="demo", code="", client=None):
    data = {"username": username, "password": password, "code": code}
    return (client or Client()).post("/sign-in/", data)


def code_of(key, periods_on=0):
    """RFC 6238, written out."""
    period = int(timezone.now().timestamp()) // 30 + periods_on
    mac = hmac.digest(base64.b32decode(key), period.to_bytes(8), "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def set_up_app(client):
    key = re.search(r"<code>(\w+)</code>", client.get("/authenticator/").text)[1]
    assert client.post("/authenticator/", {"code": code_of(key), "password": "demo"}).url == "/"
    return key


def test_the_fifth_wrong_password_locks_the_name_for_a_quarter_of_an_hour(lab, clock):
    for _ in range(4):
        sign_in(password="wrong")
    assert sign_in().status_code == 302
    for _ in range(5):
        assert LOCKED not in sign_in(password="wrong").text

    assert LOCKED in sign_in().text
    assert sign_in("manager").status_code == 302
    clock.shift(timedelta(minutes=14))
    assert "Try again in 1 min" in sign_in().text
    clock.shift(timedelta(minutes=1))
    assert sign_in().status_code == 302


def test_a_name_that_does_not_exist_is_locked_alike(lab):
    assert [LOCKED in sign_in("nobody").text for _ in range(6)] == [False] * 5 + [True]


def test_a_reset_unlocks(lab):
    for _ in range(5):
        sign_in(password="wrong")
    reset_password(lab.people["admin"], lab.people["technician"], password="a new one")
    assert sign_in(password="a new one").status_code == 302


@pytest.mark.blank_pdfs
def test_wrong_signing_passwords_lock_signing_and_signing_in(finished, client_of):
    client, url = client_of("technician"), finished.submit().get_absolute_url()
    for _ in range(5):
        assert "The password is wrong" in client.post(url, {"password": "wrong"}).text

    assert LOCKED in client.post(url, {"password": "demo"}).text
    assert LOCKED in sign_in().text
    assert not finished.protocol.signatures.exists()


def test_with_an_app_a_code_is_needed_and_works_once(lab, client_of, clock):
    key = set_up_app(client_of("technician"))
    clock.shift(timedelta(minutes=5))

    for code in ("", "000000", code_of(key, 2), code_of(key, -2)):
        assert "the password or the code is wrong" in sign_in(code=code).text
    assert sign_in(code=code_of(key, -1)).status_code == 302
    assert sign_in(code=code_of(key, -1)).status_code == 200
    assert sign_in("manager").status_code == 302
    assert base64.b32decode(key).hex() not in str(list(TrailEntry.objects.values("changes")))
    assert list(faults()) == []


def test_a_drifting_clock_is_followed_for_everyone_until_it_is_put_right(lab, client_of, clock):
    daily, seldom = set_up_app(client_of("technician")), set_up_app(client_of("admin"))
    for drift in range(1, 8):
        clock.shift(timedelta(weeks=3))
        assert sign_in(code=code_of(daily, drift)).status_code == 302

    assert sign_in("admin", code=code_of(seldom, 4)).status_code == 200
    assert sign_in("admin", code=code_of(seldom, 7)).status_code == 302
    clock.shift(timedelta(hours=1))
    assert sign_in(code=code_of(daily)).status_code == 302
    assert list(faults()) == []


def test_a_clock_that_is_far_out_is_named_and_two_successive_codes_get_in(lab, client_of, clock):
    key = set_up_app(client_of("technician"))
    clock.move_to("2026-03-03T06:00:00+00:00")

    assert "clock shows 09:00" in sign_in(code=code_of(key, -40)).text
    assert sign_in(code=code_of(key, -42) + code_of(key, -40)).status_code == 200
    both = f"{code_of(key, -41)} {code_of(key, -40)}"
    assert [sign_in(code=both).status_code for _ in range(2)] == [302, 200]
    assert sign_in(code=code_of(key, -39)).status_code == 302


def test_a_code_may_be_typed_in_full_width_digits(lab, client_of):
    code = code_of(set_up_app(client_of("technician")), 1)
    assert (
        sign_in(
            code=code.translate(str.maketrans("0123456789", "０１２３４５６７８９"))
        ).status_code
        == 302
    )


def test_an_app_is_set_up_only_with_its_code_and_the_password(lab, client_of):
    client = client_of("technician")
    key = re.search(r"<code>(\w+)</code>", client.get("/authenticator/").text)[1]
    for wrong in ({"code": code_of(key, 5)}, {"password": "wrong"}):
        data = {"code": code_of(key), "password": "demo"} | wrong
        assert list(client.post("/authenticator/", data).context["form"].errors) == list(wrong)
    assert sign_in().status_code == 302


def test_a_required_app_comes_before_all_else_and_a_reset_removes_it(lab, client_of):
    change_laboratory(lab.people["admin"], requires_second_factor=True)
    client = client_of("technician")
    assert client.get("/batches/").url == "/authenticator/"
    assert client.get("/api/v1/protocols/").status_code == 401

    set_up_app(client)
    assert client.get("/batches/").status_code == 200
    assert "requires an" in client.post("/authenticator/?remove", {"password": "demo"}).text

    reset_password(lab.people["admin"], lab.people["technician"], password="a new one")
    assert sign_in(password="a new one").status_code == 302


@pytest.mark.parametrize(("username", "stays"), [("technician", False), ("auditor", True)])
def test_a_page_that_refreshes_itself_keeps_only_an_auditor_in(
    lab, client_of, clock, username, stays
):
    client = client_of(username)
    for _ in range(3):
        client.get("/rigs/board/", headers={"HX-Request": "true"})
        clock.shift(timedelta(minutes=20))
    assert (client.get("/batches/").status_code == 200) == stays


def test_idleness_ends_the_session_and_keeps_the_draft(lab, client_of, clock):
    client = client_of("technician")
    Draft.objects.create(user=lab.people["technician"], key="1/conditions", query="a=1")
    for minutes, status in ((0, 200), (29, 200), (29, 200), (31, 302)):
        clock.shift(timedelta(minutes=minutes))
        assert client.get("/batches/").status_code == status
    assert Draft.objects.get().query == "a=1"


def test_no_page_may_run_or_style_anything_inline(lab, client_of):
    for response in (Client().get("/sign-in/"), client_of("head").get("/nowhere/")):
        policy = response["Content-Security-Policy"]
        assert "default-src 'none'; script-src 'self'; style-src 'self';" in policy
        assert "unsafe" not in policy


@pytest.mark.slow
def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    own = {"RESSORA_URL": "https://lab.example", "RESSORA_DATA": str(tmp_path)}
    environment = os.environ | own | {"DJANGO_SETTINGS_MODULE": "lims.settings"}
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
