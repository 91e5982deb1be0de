from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from campaigns.release import suspension
from campaigns.services.campaigns import cancel_campaign
from campaigns.services.decisions import objections_to_release, record_cure
from campaigns.services.measuring import record_measurement
from demo.gost34769 import BEAM
from protocols.services.register import start_amendment, submit, withdraw
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.accepted_beams import FAULTY, SOUND
from tests.campaigns.pages import is_accepted, refusal, send, text_of, url
from tests.protocols.documents import verify, words_of

CURE = {"cause": "A worn core box", "remedy": "It was replaced"}
NOTICE = "Acceptance of this product is suspended"


def correct(test, readings):
    test.record("mass", test.sample(2)[0], readings, reason="Misread")


def test_no_batch_is_released_from_the_moment_of_the_failure(small, too_light, client_of):
    client = client_of("manager")
    assert NOTICE in refusal(send(client, url("campaigns:decide", small.batch), status="accepted"))
    for record in (small.batch, small.batch.product):
        assert NOTICE in text_of(client.get(record.get_absolute_url()))
    assert not suspension.causes(replace(BEAM, designation="Other").product(small.laboratory))


def test_a_failed_test_is_neither_cancelled_nor_cured_before_its_protocol(too_light, manager):
    with pytest.raises(ValidationError, match="cannot be cancelled"):
        cancel_campaign(manager, too_light.campaign, reason="Inconvenient")
    with pytest.raises(ValidationError, match="protocol of the failed test first"):
        record_cure(manager, too_light.campaign, **CURE)
    submit(too_light.technician, too_light.campaign)
    assert too_light.suspends


def test_it_holds_while_a_correction_is_being_calculated(too_light):
    measurement = too_light.progress.task("mass", too_light.sample(2)[0]).measurement
    record_measurement(
        too_light.technician,
        too_light.campaign,
        "mass",
        measurement.specimen,
        readings=FAULTY["mass"] | {"mass_kg": 600},
        instruments=too_light.laboratory.equipment,
        measured_on=measurement.measured_on,
        based_on=1,
        reason="Misread",
    )
    assert too_light.suspends


def test_a_misreading_lifts_it_only_once_the_test_is_passed(too_light):
    correct(too_light, {"mass_kg": 640})
    assert (too_light.verdict, too_light.suspends) == ("incomplete", True)
    correct(too_light, SOUND["mass"])
    assert (too_light.verdict, too_light.suspends) == ("pass", False)


def test_correcting_the_first_beam_does_not_hide_the_failed_retest(too_light):
    too_light.record("mass", too_light.specimens[0], SOUND["mass"], reason="Misread")
    assert (too_light.verdict, too_light.suspends) == ("fail", True)


def test_the_protocol_suspends_acceptance_but_spares_the_batch(suspended):
    content = suspended.protocol.file.read()
    assert "acceptance is suspended" in words_of(content)
    assert "is to be rejected" not in words_of(content)
    assert verify(content)[0] == 0


def test_the_managers_cure_resumes_acceptance(suspended, manager, client_of):
    client, address = client_of("manager"), url("campaigns:cure", suspended.campaign)
    with pytest.raises(PermissionDenied):
        record_cure(suspended.technician, suspended.campaign, **CURE)
    assert not is_accepted(send(client, address, CURE, remedy=" "))
    assert is_accepted(send(client, address, CURE))
    assert not list(objections_to_release(manager, suspended.batch))
    assert CURE["cause"] in text_of(client.get(suspended.campaign.get_absolute_url()))
    assert "does not suspend" in refusal(send(client, address, CURE))


def test_withdrawing_the_protocol_does_not_lift_it(suspended, manager):
    withdraw(manager, suspended.protocol, reason="Inconvenient")
    assert suspended.suspends


def test_an_amendment_lifts_it_only_when_it_is_issued(suspended, manager):
    start_amendment(manager, suspended.protocol, reason="Misread")
    correct(suspended, SOUND["mass"])
    assert (suspended.verdict, suspended.suspends) == ("pass", True)
    suspended.submit()
    assert suspended.suspends
    suspended.sign()
    assert not suspended.suspends
