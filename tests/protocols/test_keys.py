import pytest
from cryptography import x509
from django.core.exceptions import ValidationError
from django.test import Client

from demo.laboratory import PASSWORD
from lims.services.people import change_account, change_own_password, reset_password
from protocols.pdf.certificates import Identity
from protocols.services.keys import unlock_key
from protocols.services.signing import sign, sign_with
from tests.campaigns.pages import url
from tests.protocols.documents import poppler, verify, words_of

NEW_PASSWORD = "a new long phrase"


def test_a_key_is_personal_lasting_and_locked_by_the_password(technician, manager):
    key = unlock_key(technician, PASSWORD).record

    assert unlock_key(technician, PASSWORD).record == key
    assert unlock_key(manager, PASSWORD).record.certificate != key.certificate
    with pytest.raises(ValueError, match=r"(?i)password|decrypt|deserialize"):
        Identity.unlock(key.certificate, key.locked_key, "another")


def test_anyone_can_fetch_the_authority_that_certified_a_key(technician):
    certificate = unlock_key(technician, PASSWORD).identity.certificate

    authority = x509.load_pem_x509_certificate(Client().get(url("protocols:authority")).content)

    certificate.verify_directly_issued_by(authority)
    assert authority.public_key() != certificate.public_key()


def test_a_password_reset_gives_a_new_key_and_old_signatures_stay_valid(issued, lab, manager):
    old = manager.signing_keys.get()

    reset_password(lab.people["admin"], manager, password="for one use")
    change_own_password(manager, password=NEW_PASSWORD)
    new = unlock_key(manager, NEW_PASSWORD).record

    old.refresh_from_db()
    assert new.certificate != old.certificate
    assert old.locked_key == ""
    assert verify(issued.protocol.file.read())[0] == 0


def test_a_key_unlocked_before_a_reset_signs_nothing_after_it(submitted, lab, technician):
    unlocked = unlock_key(technician, PASSWORD)
    reset_password(lab.people["admin"], technician, password="for one use")

    with pytest.raises(ValidationError, match="password is wrong"):
        sign_with(technician, submitted.protocol, unlocked)


def test_a_long_cyrillic_name_is_signed_and_shown_whole(submitted, lab, manager):
    # 64 letters, the most that an account takes, are over 120 bytes in a certificate.
    name = "Исполняющий обязанности начальника отдела технического контроля."
    unlock_key(manager, PASSWORD)
    change_account(lab.people["admin"], manager, full_name=name)
    submitted.sign(["technician"])

    content = sign(manager, submitted.protocol, password=PASSWORD).file.read()

    status, output = verify(content)
    assert (status, len(name)) == (0, 64)
    assert name in output
    assert name in words_of(content)
    assert poppler("pdfsig", content).count("Signature is Valid") == 2
