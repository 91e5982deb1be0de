"""Certificates from outside authorities, time stamps, and detached signatures."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from protocols.models import Authority, SigningKey
from protocols.pdf.certificates import Identity, as_pem
from protocols.services.outside_keys import import_key
from protocols.services.register import attach_detached_signatures
from protocols.services.signing import sign
from tests.protocols.documents import command, poppler, verify
from tests.protocols.outsiders import BRANCH, ROOT, file_of, issue, rsa_key, time_stamp_service
from tests.protocols.test_verify import signed_as_manager

pytestmark = pytest.mark.slow

NAME = "Начальник ОТК (демо)"


def adopt(manager, holder):
    return import_key(manager, file=file_of(holder), file_password="secret", password="demo")


def signed_by(manager, trial):
    sign(manager, trial.protocol, password="demo")
    return trial.protocol.file.read()


def trusting(folder, *pems):
    (folder / "trust.pem").write_text("".join(pems))
    return "--trust", folder / "trust.pem"


def unzipped(response):
    with ZipFile(BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("is_rsa", [True, False])
def test_an_outside_certificate_signs(waiting, manager, tmp_path, clock, is_rsa):
    adopt(manager, issue(NAME.upper(), BRANCH, key=rsa_key() if is_rsa else None))
    own = Authority.objects.get().certificate

    pdf = signed_by(manager, waiting)
    clock.move_to("2050-01-01T00:00:00+00:00")

    assert f"Signed as manager: {NAME.upper()}" in verify(pdf)[1]
    assert poppler("pdfsig", pdf).count("Signature is Valid") == 2
    assert command("audit", "verify")[0] == 0
    assert "not from a trusted authority" in verify(pdf, *trusting(tmp_path, own))[1]
    assert verify(pdf, *trusting(tmp_path, own, as_pem(ROOT.certificate)))[0] == 0


def test_the_dossier_vouches_for_it_and_the_public_file_does_not_show_it(
    waiting, manager, client_of, tmp_path
):
    holder = issue(NAME, BRANCH)
    adopt(manager, holder)
    pdf, auditor = signed_by(manager, waiting), client_of("auditor")

    files = unzipped(auditor.get(f"/batches/{waiting.batch.pk}/dossier.zip"))

    assert verify(pdf, *trusting(tmp_path, files["ressora-authority.pem"].decode()))[0] == 0
    assert as_pem(holder.certificate) not in auditor.get("/authority.pem").text


@pytest.mark.parametrize("is_issued_by_the_signer", [False, True])
def test_nobody_else_is_trusted_because_of_it(waiting, manager, is_issued_by_the_signer):
    holder, earlier = issue(NAME, BRANCH), waiting.protocol.file.read()
    chain = adopt(manager, holder).certificate
    signed_by(manager, waiting)
    other = issue("Somebody else", holder if is_issued_by_the_signer else BRANCH)

    forged = signed_as_manager(waiting, earlier, Identity(*other), chain)

    assert "Somebody else is not from a trusted authority" in verify(forged)[1]


@pytest.mark.parametrize(
    ("make_file", "reason"),
    [
        (lambda: SimpleUploadedFile("key.p12", b"load;height"), "cannot be opened"),
        (lambda: file_of(issue(NAME, BRANCH), "another"), "cannot be opened"),
        (lambda: file_of(issue("Somebody else", BRANCH)), "issued to Somebody else"),
        (lambda: file_of(issue(NAME, BRANCH, until=2026)), "has expired"),
        (lambda: file_of(issue(NAME, BRANCH, key=rsa_key(1024))), "2048 bits"),
        (lambda: file_of(issue(NAME, BRANCH, usage="key_agreement")), "issued for signing"),
        (lambda: file_of(issue(NAME, BRANCH, usage="key_cert_sign")), "issued for signing"),
        (lambda: file_of(issue(NAME)), "issued for signing"),
    ],
)
def test_an_unfit_file_is_refused_at_its_field(client_of, make_file, reason):
    given = {"file": make_file(), "file_password": "secret", "password": "demo"}

    form = client_of("manager").post("/signing-certificate/", given).context["form"]

    assert reason in form.errors["file"][0]
    assert not SigningKey.objects.exists()


def test_an_expired_certificate_signs_nothing_until_its_owner_gives_it_up(
    waiting, manager, client_of, clock
):
    adopt(manager, issue(NAME, BRANCH))
    clock.move_to("2027-01-02T00:00:00+00:00")
    client = client_of("manager")

    with pytest.raises(ValidationError, match="has expired"):
        signed_by(manager, waiting)
    assert "from Made-up issuing authority" in client.get("/signing-certificate/").text
    client.post("/signing-certificate/", {"stop": ""})

    assert signed_by(manager, waiting).startswith(b"%PDF")
    assert waiting.protocol.signatures.last().key.issuer == ""


def test_a_signature_carries_the_time_stamp_of_the_named_service(
    waiting, manager, settings, tmp_path
):
    with time_stamp_service() as settings.TIME_STAMP_URL:
        pdf = signed_by(manager, waiting)
    both = trusting(tmp_path, Authority.objects.get().certificate, as_pem(ROOT.certificate))

    status, output = verify(pdf)

    assert status == 0
    assert "Time stamp of Made-up clock, which is NOT among the trusted: 2026-03-08" in output
    assert "NOT among the trusted" in verify(pdf, *both)[1]
    settings.TIME_STAMP_TRUST = str(both[1])
    assert "Time stamp of Made-up clock, which is among the trusted" in verify(pdf)[1]
    assert poppler("pdfsig", pdf).count("Signature is Valid") == 2


@pytest.mark.parametrize(
    "spoil",
    [lambda reply: b"", lambda reply: reply[:-1] + bytes([reply[-1] ^ 1])],
    ids=["no answer", "a broken signature"],
)
def test_nothing_is_signed_on_a_bad_time_stamp(waiting, manager, settings, spoil):
    with (
        time_stamp_service(spoil) as settings.TIME_STAMP_URL,
        pytest.raises(ValidationError, match="time-stamp service"),
    ):
        signed_by(manager, waiting)

    assert waiting.protocol.signatures.count() == 1


def test_a_detached_signature_is_delivered_beside_its_pdf(issued, client_of):
    protocol, auditor = issued.protocol, client_of("auditor")
    files = [SimpleUploadedFile("../моя подпись.SGN", b"made up")]

    client_of("head").post(f"/protocols/{protocol.pk}/detached/", {"signatures": files})

    register = unzipped(auditor.get("/protocols/archive.zip"))
    dossier = unzipped(auditor.get(f"/batches/{issued.batch.pk}/dossier.zip"))
    assert register["2026-0001.pdf.1.sgn"] == dossier["protocols/2026-0001.pdf.1.sgn"] == b"made up"
    assert register["2026-0001.pdf"] == protocol.file.read()
    assert "2026-0001.pdf.1.sgn" in auditor.get(protocol.get_absolute_url()).text


def test_a_detached_signature_needs_the_finished_file(waiting, manager):
    with pytest.raises(ValidationError, match="issued"):
        attach_detached_signatures(
            manager, waiting.protocol, signatures=[SimpleUploadedFile("a.sig", b"made up")]
        )
