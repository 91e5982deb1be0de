"""Keys of people who leave, and keys that were stolen."""

import subprocess
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone

from lims.jobs.scheduler import round_begun
from lims.models import User
from lims.services.people import change_account
from protocols.models import Authority
from protocols.services.keys import revoke_key, unlock_key
from protocols.services.signing import sign
from tests.protocols.documents import command, verify

HOUR = timedelta(hours=1)


def revoke(lab, key, since):
    return revoke_key(lab.people["head"], key, since=since, reason="A stolen laptop")


@pytest.mark.parametrize("change", [{"is_active": False}, {"roles": ["auditor"]}])
def test_a_key_is_destroyed_when_its_owner_stops_being_a_signer(lab, manager, technician, change):
    unlock_key(manager, "demo"), unlock_key(technician, "demo")

    change_account(lab.people["admin"], manager, **change)

    assert manager.signing_keys.get().locked_key == ""
    assert technician.signing_keys.get().retired_at is None


def test_the_key_of_somebody_who_left_before_an_upgrade_is_destroyed_too(manager):
    unlock_key(manager, "demo")
    User.objects.filter(pk=manager.pk).update(is_active=False)

    round_begun.send(sender=None)

    assert manager.signing_keys.get().locked_key == ""


def test_a_revocation_shows_wherever_a_touched_protocol_does(
    issued, manager, client_of, clock, tmp_path
):
    protocol, head = issued.protocol, client_of("head")
    pdf, url = protocol.file.read(), f"/signing-keys/{manager.signing_keys.get().pk}/revoke/"
    since = timezone.localtime(protocol.issued_at - HOUR)

    page = head.post(url, {"since": f"{since:%Y-%m-%dT%H:%M}", "reason": "Stolen"}, follow=True)

    assert protocol.number in page.text
    assert head.get("/signing-keys/").text.count("revoked from") == 1
    public = Client().get(protocol.verification_path).text
    assert f"The signature of {manager} is not valid" in public
    assert public.count("is not valid") == 1
    assert "Protocols with a revoked signature" in head.get("/").text
    assert "Key revoked" in head.get("/protocols/").text
    assert "Key revoked" in head.get("/protocols/?export=csv").getvalue().decode()
    assert head.get("/api/v1/protocols/").json()["results"][0]["has_revoked_signature"]
    (tmp_path / "ca.pem").write_bytes(Client().get("/authority.pem").content)
    for options in ((), ("--trust", tmp_path / "ca.pem")):
        status, output = verify(pdf, *options)
        assert (status, f"The key of {manager} is revoked from" in output) == (1, True)
    assert command("audit", "verify")[0] == 0


def test_a_mistyped_time_is_corrected_and_earlier_signatures_stand(issued, lab, manager, clock):
    protocol, key = issued.protocol, manager.signing_keys.get()
    clock.shift(2 * HOUR)
    revoke(lab, key, protocol.issued_at - HOUR)
    with pytest.raises(ValidationError, match="in the future"):
        revoke(lab, key, timezone.now() + HOUR)

    revoke(lab, key, protocol.issued_at + HOUR)

    status, output = verify(protocol.file.read())
    assert (status, output.count("This key was revoked later")) == (0, 1)
    assert "not valid" not in Client().get(protocol.verification_path).text
    assert unlock_key(manager, "demo").record != key


def test_nobody_signs_after_a_revoked_signature(waiting, lab, technician, manager):
    revoke(lab, technician.signing_keys.get(), timezone.now() - HOUR)

    with pytest.raises(ValidationError, match="revoked signature"):
        sign(manager, waiting.protocol, password="demo")


def test_openssl_reads_the_revocation_list(lab, manager, technician, tmp_path):
    stolen, sound = (unlock_key(user, "demo").record for user in (manager, technician))
    revoke(lab, stolen, timezone.now() - HOUR)
    (tmp_path / "ca.pem").write_text(Authority.objects.get().public_file)
    moment = str(int(timezone.now().timestamp()) + 60)

    def judged(key):
        check = ["openssl", "verify", "-crl_check", "-attime", moment, "-CAfile", "ca.pem"]
        done = subprocess.run(
            check, input=key.certificate, cwd=tmp_path, capture_output=True, text=True, check=False
        )
        return done.stdout + done.stderr

    assert "certificate revoked" in judged(stolen)
    assert judged(sound) == "stdin: OK\n"
