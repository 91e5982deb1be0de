"""What one campaign, or a corrected record, does to the results of another."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.sampling import reference_test
from campaigns.sampling.stock import free_specimens
from campaigns.services.bookings import cancel_booking
from campaigns.services.campaigns import cancel_campaign, open_campaign
from campaigns.services.decisions import set_aside_failures
from campaigns.services.samples import add_specimens, drop_specimen
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.stb1274 import Inspection, LifeTrial
from protocols.services.amendments import abandon_amendment
from protocols.services.flags import flags_of
from protocols.services.register import start_amendment, withdraw
from specimens.services import change_batch, correct_specimen
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import (
    AGREED_LIVES,
    INVESTIGATION,
    REPORT,
    TOO_STIFF,
    mount,
    progress_of,
)
from tests.campaigns.pages import is_accepted, send, text_of, url
from tests.campaigns.stages import *  # noqa: F403
from tests.campaigns.stages import remembered
from tests.protocols.documents import words_of

pytestmark = pytest.mark.slow


def life_test_on(inspection, clock):
    """Three other springs of the same batch, on the rig."""
    trial = LifeTrial.__new__(LifeTrial)
    trial.laboratory, trial.batch = inspection.laboratory, inspection.batch
    trial.technician, trial.specimens = inspection.technician, list(free_specimens(trial.batch)[:3])
    trial.campaign = open_campaign(
        trial.technician,
        trial.batch,
        programme="periodic",
        language="en",
        specimens=trial.specimens,
    )
    trial.record("required", None, AGREED_LIVES)
    trial.prepare()
    mount(trial, clock)
    return trial


@pytest.fixture
def approved(request, works, reported):
    def play():
        reported.submit()
        reported.sign()
        return reported

    return remembered(request, works, play)


@pytest.fixture
def follower(request, works, approved, clock):
    def play():
        trial = LifeTrial(works, "4", "periodic", "en", count=1, agreement="Letter 6")
        trial.record("required", None, {})
        trial.prepare()
        mount(trial, clock)
        return trial

    return remembered(request, works, play)


def test_amending_a_failed_act_keeps_the_basis_it_was_judged_on(follower, works, clock, manager):
    follower.fracture(follower.specimens[0], 15_000)
    follower.record("investigation", follower.specimens[0], INVESTIGATION)
    follower.submit()
    follower.sign()
    later = LifeTrial(works, "5", "definitive", "en", count=2, agreement="Letter 8")
    later.prepare()
    mount(later, clock)
    later.run_to_failure(dict(zip(later.specimens, (20_000, 40_000), strict=True)))
    later.record("life", None, {"fit": "regression"})
    later.record("report", None, REPORT)
    later.submit()
    later.sign()

    start_amendment(manager, follower.protocol, reason="A misprint in the heat number")
    works.settle()

    assert progress_of(follower).verdict == "fail"


def test_an_act_cannot_be_signed_once_its_basis_is_withdrawn(approved, follower, manager):
    follower.read_sag(20_000, follower.specimens, "end")
    follower.submit()
    withdraw(manager, approved.protocol, reason="The springs were of another steel")

    with pytest.raises(ValidationError):
        follower.sign()


def test_a_definitive_test_is_the_basis_until_its_amendment_is_issued(approved, follower, manager):
    start_amendment(manager, approved.protocol, reason="A misprint")

    assert reference_test.current(follower.campaign).get("protocol") == approved.protocol.number


def test_springs_broken_on_the_rig_are_not_shipped(inspection, clock):
    inspection.inspect()
    inspection.submit()
    inspection.sign()
    trial = life_test_on(inspection, clock)
    trial.read_sag(80_000, trial.specimens)
    for number, spring in enumerate(trial.specimens):
        trial.fracture(spring, 150_000 + number)
    trial.submit()
    trial.sign()
    inspection.decide("accepted")

    # Twelve, less one taken out and three broken.
    assert "Pieces in the batch 8 " in words_of(inspection.sign_release().file.read())


def test_a_batch_is_not_released_on_a_protocol_with_a_wrong_serial(inspection, manager):
    inspection.inspect()
    inspection.submit()
    inspection.sign()
    correct_specimen(manager, inspection.specimens[0], serial="1-99", reason="Misread")

    with pytest.raises(ValidationError, match="Amend the protocol first"):
        inspection.decide("accepted")


def test_a_retest_takes_what_is_left_when_some_of_the_rest_were_on_a_rig(works, clock):
    inspection = Inspection(works, "4", language="en", size=9)
    inspection.look_at_all()
    trial = life_test_on(inspection, clock)
    trial.read_sag(80_000, trial.specimens, "end")
    inspection.inspect(**TOO_STIFF)

    inspection.double()
    # Twice the leaves are still due, from fewer springs.
    inspection.inspect(2, hardness_leaves=4, decarburisation_leaves=4)

    assert len(inspection.sample(2)) == 3
    assert progress_of(inspection).verdict == "pass"


def test_a_batch_keeps_the_size_that_its_sample_was_drawn_from(inspection, manager):
    with pytest.raises(ValidationError, match="Cancel its campaign first"):
        change_batch(manager, inspection.batch, size=400, reason="Miscounted")


def test_a_cancelled_booking_opens_after_its_spring_is_taken_out(definitive, client_of):
    technician, spare = definitive.technician, free_specimens(definitive.batch).first()
    add_specimens(technician, definitive.campaign, specimens=[spare])
    run = definitive.book(timezone.now() + timedelta(days=1), "leaf_rig", 3, [spare])
    cancel_booking(technician, run, reason="Not needed")
    drop_specimen(technician, spare.memberships.get(), reason="Not needed")

    assert client_of("auditor").get(run.get_absolute_url()).status_code == 200


def test_a_curve_of_early_fractures_is_not_cancelled_without_a_trace(lab, clock, manager):
    trial = Trial(lab, LOCOMOTIVE, "5", "acceptance", "en", count=15)
    trial.plan_levels()
    trial.conditions()
    for index, spring in enumerate(trial.specimens[:1]):
        trial.sizes(index)
        trial.tarring(index)
        # About half the calculated limit.
        trial.record("level", spring, {"stress_amplitude_mpa": 100 - 10 * index})
        trial.book(timezone.now() + timedelta(hours=1), frequency_hz=17, specimens=[spring])
        clock.shift(timedelta(days=1))
        trial.start()
        trial.reach("fracture", 50_000 * (index + 1), specimen=spring, fracture_kind="fatigue")

    cancel_campaign(manager, trial.campaign, reason="Called off")

    assert set_aside_failures(trial.batch)


def test_the_fit_of_the_lives_can_be_corrected_on_its_page(reported, client_of):
    address = url("campaigns:measure", reported.campaign, "life")

    response = send(client_of("technician"), address, fit="likelihood", reason="Asked for bounds")

    assert is_accepted(response), text_of(response)


@pytest.mark.slow
@pytest.mark.blank_pdfs
def test_abandoning_an_amendment_keeps_the_flag_of_a_withdrawn_basis(approved, follower, manager):
    follower.read_sag(20_000, follower.specimens, "end")
    follower.submit()
    protocol = follower.sign()
    withdraw(manager, approved.protocol, reason="The springs were of another steel")
    start_amendment(manager, protocol, reason="To look at it")
    abandon_amendment(manager, follower.campaign, reason="Later")

    protocol = follower.campaign.protocols.get(pk=protocol.pk)
    assert any("no longer stands" in flag.message for flag in flags_of(protocol))
