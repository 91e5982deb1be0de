from functools import partial

import pytest
from django.core.exceptions import ValidationError

from campaigns.services.runs import strike_entry
from demo.laboratory import PASSWORD
from lims import jobs
from lims.services.people import change_account
from protocols.services.register import send_back, submit
from protocols.services.signing import sign_with
from specimens.services import change_batch, correct_specimen
from tests.campaigns.actions import at_once, certify_only, entry_of, hire
from tests.campaigns.pages import is_accepted, refusal, text_of

pytestmark = pytest.mark.blank_pdfs

OWN_WORK = "You took part in this test"


@pytest.fixture
def sign(client_of):
    def signed(trial, username, **typed):
        address = trial.protocol.get_absolute_url()
        response = client_of(username).post(address, {"password": PASSWORD} | typed)
        trial.protocol.refresh_from_db()
        return response

    return signed


def roles_signed(trial):
    return [signature.role for signature in trial.protocol.signatures.all()]


def test_the_technician_signs_and_then_the_manager_issues(submitted, sign, client_of):
    assert "must sign next" in refusal(sign(submitted, "manager"))
    sign(submitted, "technician")
    assert "The next to sign is: QC manager" in refusal(sign(submitted, "head"))
    assert submitted.protocol.status == "signing"

    sign(submitted, "manager")

    assert (submitted.protocol.status, submitted.protocol.campaign.status) == ("issued", "issued")
    text = text_of(client_of("auditor").get(submitted.protocol.get_absolute_url()))
    assert "QC manager Начальник ОТК (демо)" in text
    assert "8 Mar 2026, 09:0" in text


def test_an_issued_protocol_takes_no_further_signature(issued, sign):
    assert "no longer being signed" in refusal(sign(issued, "head"))


def test_certification_needs_the_head_and_each_approver_accepts_the_deviations(certification, sign):
    assert is_accepted(sign(certification, "technician"))
    for approver in ("manager", "head"):
        assert certification.protocol.status == "signing"
        assert not is_accepted(sign(certification, approver))
        assert is_accepted(sign(certification, approver, accepts_deviations="on"))

    assert roles_signed(certification) == ["technician", "manager", "head"]
    assert certification.protocol.status == "issued"


def test_a_wrong_password_signs_nothing(submitted, sign):
    assert "The password is wrong" in refusal(sign(submitted, "technician", password="Demo"))
    assert roles_signed(submitted) == []


def test_another_technician_cannot_sign_for_the_submitter(submitted, lab, sign):
    hire(lab, "colleague", "technician")

    assert "must sign next" in refusal(sign(submitted, "colleague"))


def test_a_document_cannot_be_signed_before_it_is_made(finished, technician, sign):
    finished.protocol = submit(technician, finished.campaign)

    assert "has not been made yet" in refusal(sign(finished, "technician"))


def test_a_returned_protocol_cannot_be_signed(submitted, manager, sign):
    send_back(manager, submitted.protocol, reason="Check the sizes")

    assert "no longer being signed" in refusal(sign(submitted, "technician"))


@pytest.mark.parametrize("before", [["technician"], ["technician", "manager"]])
def test_a_technician_with_every_role_cannot_approve_their_own_test(
    certification, lab, technician, sign, before
):
    change_account(lab.people["admin"], technician, roles=["technician", "manager", "head"])
    certification.sign(before)

    assert OWN_WORK in refusal(sign(certification, "technician", accepts_deviations="on"))


def test_a_reading_corrected_by_a_colleague_still_bars_its_author(finished, lab, technician, sign):
    finished.technician = hire(lab, "deputy", "technician", "manager")
    finished.sizes(0, reason="Measured again", outer_diameter_mm="278.2")
    finished.technician = technician
    finished.sizes(0, reason="The first was right")
    finished.submit()
    finished.sign(["technician"])

    assert OWN_WORK in refusal(sign(finished, "deputy"))


def test_whoever_struck_out_a_fracture_cannot_approve_the_pass(running, lab, sign):
    running.reach("fracture", 400_000, specimen=running.specimens[0], fracture_kind="fatigue")
    running.reach("end", 500_000)
    deputy = hire(lab, "deputy", "technician", "manager")
    strike_entry(deputy, entry_of(running, "fracture"), reason="It did not break")
    jobs.run_pending()
    assert running.submit().verdict == "pass"
    running.sign(["technician"])

    assert not is_accepted(sign(running, "deputy"))


@pytest.mark.parametrize(
    "change",
    [
        lambda t: change_batch(t.technician, t.batch, heat="П-99", reason="Miscopied"),
        lambda t: correct_specimen(t.technician, t.specimens[0], serial="1-91", reason="Miscopied"),
        lambda t: certify_only(t.laboratory, "press"),
    ],
    ids=["heat", "serial", "certificate"],
)
def test_a_record_changed_after_submission_stops_the_signing(submitted, sign, change):
    change(submitted)

    assert "Records that this protocol cites have changed" in refusal(sign(submitted, "technician"))
    assert roles_signed(submitted) == []


def test_the_reviewer_sees_deviations_and_corrected_failures_before_the_results(
    finished, technician, client_of
):
    finished.sizes(0, reason="Measured again", free_height_mm="397.5")
    finished.sizes(0, reason="The gauge was not zeroed")
    dark = {"temperature_c": "20", "soak_hours": "18", "illuminance_lx": "250"}
    finished.record("conditions", None, dark, "Misread")
    protocol = submit(technician, finished.campaign, deviation_reason="A lamp had failed")

    text = text_of(client_of("manager").get(protocol.get_absolute_url()))

    top = text[: text.index("1. Conditions")]
    assert "Illuminance: 250 ± 23 lx" in top
    assert "A lamp had failed" in top
    assert "Free height: 397.5 ± 0.12 mm, limit 398 – 407 mm" in top
    assert "The gauge was not zeroed" in top


@pytest.mark.django_db(transaction=True)
def test_of_two_managers_signing_at_once_one_signs(submitted, lab, client_of):
    hire(lab, "deputy", "manager")
    submitted.sign(["technician"])
    address, typed = submitted.protocol.get_absolute_url(), {"password": PASSWORD}

    answers = at_once(*(partial(client_of(n).post, address, typed) for n in ("manager", "deputy")))

    assert sorted(map(is_accepted, answers)) == [False, True]
    assert roles_signed(submitted) == ["technician", "manager"]


def test_a_key_unlocked_by_one_person_does_not_sign_for_another(submitted, lab, technician):
    with pytest.raises(ValidationError):
        sign_with(technician, submitted.protocol, lab.key_of("manager"))

    assert roles_signed(submitted) == []
