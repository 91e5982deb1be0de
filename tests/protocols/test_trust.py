"""Whom `verify` trusts, for what, and as of when."""

import socket
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.name import _ASN1Type
from cryptography.x509.oid import NameOID
from django.core.exceptions import ValidationError
from django.utils import timezone

from lims.trail import writing as trail
from protocols.models import Authority, SigningKey
from protocols.pdf.certificates import Identity, as_pem
from protocols.services.keys import revoke_key, unlock_authority
from tests.protocols.documents import command, verify
from tests.protocols.outsiders import BRANCH, ROOT, issue, time_stamp_service
from tests.protocols.test_outside_signatures import NAME, adopt, signed_by, trusting
from tests.protocols.test_verify import signed_as_manager

pytestmark = pytest.mark.slow

UNIQUE_IDENTIFIERS = [
    x509.NameAttribute(NameOID.X500_UNIQUE_IDENTIFIER, "42"),
    x509.NameAttribute(NameOID.X500_UNIQUE_IDENTIFIER, b"\x0042", _ASN1Type.BitString),
]


@pytest.fixture
def trusting_stamps(tmp_path):
    (tmp_path / "stamps.pem").write_text(as_pem(ROOT.certificate))
    return "--trust-time-stamps", tmp_path / "stamps.pem"


@pytest.mark.parametrize("part", UNIQUE_IDENTIFIERS, ids=["as text", "as bits"])
def test_an_unreadable_certificate_is_refused_and_an_old_one_harms_nobody(issued, lab, part):
    holder, manager = issue(NAME, BRANCH, name_parts=[part]), lab.people["manager"]
    with pytest.raises(ValidationError, match="trial signature"):
        adopt(manager, holder)

    with trail.sole_writer():
        pem = as_pem(holder.certificate)
        trail.create(manager, SigningKey(owner=manager, issuer="Made-up", certificate=pem))

    assert verify(issued.protocol.file.read())[0] == 0
    assert command("audit", "verify")[0] == 0


@pytest.mark.parametrize("curve", [ec.SECP192R1(), ec.SECP224R1()])
def test_a_weak_curve_is_refused(manager, curve):
    with pytest.raises(ValidationError, match="256 bits"):
        adopt(manager, issue(NAME, BRANCH, key=ec.generate_private_key(curve)))


def test_a_time_stamp_authority_vouches_for_no_signer(waiting, manager, trusting_stamps):
    earlier, customer = waiting.protocol.file.read(), Identity(*issue("A customer", ROOT))
    signed_by(manager, waiting)

    forged = signed_as_manager(waiting, earlier, customer, as_pem(ROOT.certificate))

    assert "A customer is not from a trusted authority" in verify(forged, *trusting_stamps)[1]


def test_a_trusted_stamp_decides_whether_the_certificate_was_in_date(
    waiting, manager, settings, trusting_stamps
):
    adopt(manager, issue(NAME, BRANCH, until=2027))
    with time_stamp_service(at=datetime(2027, 6, 1, tzinfo=UTC)) as settings.TIME_STAMP_URL:
        pdf = signed_by(manager, waiting)

    status, output = verify(pdf, *trusting_stamps)

    assert (status, "not in date at the signing, 2027-06-01" in output) == (1, True)
    assert verify(pdf)[0] == 0


def test_a_trusted_stamp_shows_a_stolen_key_whose_clock_was_set_back(
    waiting, lab, manager, settings, clock, trusting_stamps
):
    holder, now = issue(NAME, BRANCH), timezone.now()
    key = adopt(manager, holder)
    with time_stamp_service(at=now + timedelta(days=2)) as settings.TIME_STAMP_URL:
        pdf = signed_by(manager, waiting)
    clock.shift(timedelta(days=3))

    revoke_key(lab.people["head"], key, since=now + timedelta(days=1), reason="Stolen")

    assert "could have set the clock back" in verify(pdf)[1]
    assert "NOT VALID. The key of" in verify(pdf, *trusting_stamps)[1]
    with pytest.raises(ValidationError, match="was revoked"):
        adopt(manager, holder)


def test_a_renewed_root_vouches_for_what_the_old_one_did(issued, manager, tmp_path):
    old = unlock_authority(manager)
    builder = x509.CertificateBuilder(
        old.certificate.subject,
        old.certificate.subject,
        old.key.public_key(),
        x509.random_serial_number(),
        datetime(2030, 1, 1),  # noqa: DTZ001
        datetime(2090, 1, 1),  # noqa: DTZ001
        list(old.certificate.extensions),
    )
    renewed, pdf = as_pem(builder.sign(old.key, hashes.SHA256())), issued.protocol.file.read()

    assert verify(pdf, *trusting(tmp_path, renewed))[0] == 0
    assert verify(pdf, *trusting(tmp_path, renewed, Authority.objects.get().certificate))[0] == 0


def test_the_time_stamp_service_is_reached_through_the_proxy(
    waiting, manager, settings, monkeypatch
):
    # The service's own port is bound and refuses, so only the stand-in proxy can answer.
    with socket.socket() as refusing, time_stamp_service() as proxy:
        refusing.bind(("127.0.0.1", 0))
        settings.TIME_STAMP_URL = f"http://127.0.0.1:{refusing.getsockname()[1]}/"
        monkeypatch.setenv("http_proxy", proxy)
        monkeypatch.setenv("no_proxy", "")

        assert "Time stamp of Made-up clock" in verify(signed_by(manager, waiting))[1]
