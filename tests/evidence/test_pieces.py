"""A piece that was broken, damaged or removed stays so, in every later draw and count."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.sampling.stock import free_specimens
from campaigns.services.campaigns import cancel_campaign, open_campaign
from campaigns.services.replacements import replace_specimen
from demo.gost34769 import LONG_CRACK
from demo.play import Play
from demo.stb1274 import LifeTrial, sound_spring
from demo.tbt2211 import receive_batch
from protocols.services.register import start_amendment
from protocols.services.releases import reissue
from specimens.services import correct_specimen, mark_damaged, strike_damage
from tests.campaigns.beams import *  # noqa: F403
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import PAIRED, Delivery
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import AGREED_LIVES, TOO_STIFF, mount, progress_of
from tests.campaigns.pages import is_accepted, send, url
from tests.evidence.helpers import another, issue, page, public_page, status_of
from tests.protocols.documents import verify, words_of

blank_pdfs, slow = pytest.mark.blank_pdfs, pytest.mark.slow


def member_of(play, specimen):
    return play.campaign.members.get(specimen=specimen)


@slow
def test_a_second_inspection_does_not_bring_removed_and_failed_springs_back(doubled):
    doubled.inspect(2)
    issue(doubled)
    second = another(doubled)
    second.look_at_all()
    second.inspect()
    issue(second)
    second.decide("accepted")

    assert doubled.specimens[0] not in second.specimens
    # Twelve, less one taken out for its paint and one that failed.
    assert "Pieces in the batch 10 " in words_of(second.sign_release().file.read())


@slow
@blank_pdfs
def test_a_spring_that_broke_in_another_test_cannot_be_measured_as_sound(
    inspection, clock, client_of
):
    spring, trial = free_specimens(inspection.batch).first(), LifeTrial.__new__(LifeTrial)
    vars(trial).update(vars(inspection), specimens=[spring])
    trial.campaign = open_campaign(
        trial.technician,
        trial.batch,
        programme="periodic",
        language="en",
        specimens=[spring],
        agreement="Letter 6",
    )
    # The doubled sample of a small batch takes every other spring, this one too.
    parallel = another(inspection, "incoming")
    others = [one for one in parallel.specimens if one != spring]
    parallel.specimens = [*others, *({spring} & set(parallel.specimens))]
    readings = {one: sound_spring(index) for index, one in enumerate(parallel.specimens)}
    parallel.fill("sample", readings | {others[0]: sound_spring(0) | TOO_STIFF})
    parallel.double()
    assert spring in parallel.specimens + parallel.sample(2)
    trial.record("required", None, AGREED_LIVES)
    trial.prepare()
    mount(trial, clock)
    trial.fracture(spring, 15_000)
    clock.shift(timedelta(days=11))

    with pytest.raises(ValidationError, match="could no longer be tested by then"):
        parallel.fill(
            "sample", {spring: sound_spring(3) | {"hardness_leaves": 4}}, "Measured today"
        )
    assert f"{spring}: broken on a rig" in page(client_of("manager"), inspection.batch)


@blank_pdfs
def test_a_dropped_spring_is_replaced_and_the_other_keeps_its_readings(
    measured, client_of, manager
):
    dropped, spare = measured.specimens[1], free_specimens(measured.batch).first()
    address = url("campaigns:replace_specimen", member_of(measured, dropped))
    client = client_of("technician")

    assert is_accepted(send(client, address, reason="Dropped from the crane", replacement=spare.pk))
    progress = progress_of(measured)
    assert progress.specimens == [measured.specimens[0], spare]
    assert progress.task("tarring", measured.specimens[0]).is_done
    assert f"{dropped} was taken out of the test. Dropped" in page(client, measured.campaign)
    cancel_campaign(manager, measured.campaign, reason="Called off")
    assert dropped not in free_specimens(measured.batch)
    strike_damage(manager, dropped, reason="It was another spring")
    assert dropped in free_specimens(measured.batch)


@slow
def test_a_spring_replaced_after_part_of_its_run_leaves_a_protocol_that_verifies(
    running, technician, clock
):
    running.reach("end", 1_000)
    first_run, spare = running.run, free_specimens(running.batch).first()
    replace_specimen(
        technician, member_of(running, running.specimens[1]), reason="Dropped", replacement=spare
    )
    running.specimens[1] = spare
    running.sizes(1)
    running.tarring(1)
    running.book(timezone.now() + timedelta(hours=1))
    clock.shift(timedelta(days=2))
    running.start()
    running.reach("end", 500_000)

    content = issue(running, "One spring was dropped").file.read()
    assert f"{first_run.specimens[1]} was taken out of the test" in words_of(content)
    assert verify(content)[0] == 0


def test_a_random_sample_draws_the_replacement_itself(inspection, technician):
    gone = member_of(inspection, inspection.specimens[0])
    replace_specimen(technician, gone, reason="Lost")

    members = progress_of(inspection).members
    assert sorted(member.place for member in members) == [1, 2, 3]
    assert gone.specimen not in [member.specimen for member in members]


def test_a_failed_or_broken_specimen_cannot_be_replaced(doubted, broken, technician):
    for play in (doubted, broken):
        with pytest.raises(ValidationError, match="stays in the protocol"):
            replace_specimen(technician, member_of(play, play.specimens[0]), reason="Dropped")


def test_cancelling_does_not_give_a_new_random_sample(inspection, manager):
    cancel_campaign(manager, inspection.campaign, reason="Wrong language")

    assert another(inspection).specimens == inspection.specimens


def test_an_inspection_of_every_beam_goes_on_without_a_lost_one(cast, technician):
    replace_specimen(technician, member_of(cast, cast.specimens[0]), reason="Lost in the yard")
    cast.laboratory.settle()
    cast.finish()

    progress = progress_of(cast)
    assert (len(progress.members), progress.verdict) == (3, "pass")


def test_an_inspection_of_every_spring_takes_those_that_are_left(centre, manager):
    batch = receive_batch(centre, PAIRED, "8", 3)
    mark_damaged(manager, batch.specimens.first(), reason="Lost")
    each = Delivery.__new__(Delivery)
    Play.__init__(each, centre, batch, "delivery_of_each", "en")
    each.inspect()

    assert progress_of(each).task("batch").figures["fit_springs"] == 2


def test_a_specimen_marked_as_damaged_takes_no_new_reading(trial, technician, client_of):
    mark_damaged(technician, trial.specimens[0], reason="Dropped")

    with pytest.raises(ValidationError, match="damaged or lost"):
        trial.sizes(0)
    assert "1-01: damaged or lost, 2 Mar 2026. Replace" in page(
        client_of("manager"), trial.campaign
    )


def release(beams):
    issue(beams)
    beams.decide("accepted")
    return beams.sign_release()


@slow
@blank_pdfs
def test_a_beam_with_a_passport_changes_its_heat_only_through_an_amendment(sound, manager):
    passport, beam = release(sound), sound.specimens[0]
    move = {"serial": beam.serial, "own_heat": "П-99", "reason": "From its mark"}

    with pytest.raises(ValidationError, match="Put it on hold first"):
        correct_specimen(manager, beam, **move)
    sound.decide("held", "A heat is in doubt")
    correct_specimen(manager, beam, **move)
    assert status_of(passport) == "withdrawn"
    assert "details have changed" in public_page(sound.protocol)
    with pytest.raises(ValidationError, match="Amend the protocol first"):
        sound.decide("accepted", "Corrected")


@slow
@blank_pdfs
def test_a_passport_is_reissued_after_an_amendment_and_after_a_loss(sound, manager):
    first, (cracked, lost) = release(sound), sound.specimens[:2]
    start_amendment(manager, sound.protocol, reason="A crack was left out")
    sound.find(cracked, LONG_CRACK)
    sound.measure()
    issue(sound)
    sound.laboratory.settle()
    second = sound.sign_release()

    assert (status_of(sound.batch), status_of(first)) == ("accepted", "withdrawn")
    assert (second.number, second.snapshot.release.spent) == (f"{first}-A1", [cracked.serial])
    mark_damaged(manager, lost, reason="Run over")
    assert f"no longer fit to ship: {lost}" in public_page(second)
    reissue(manager, second, reason="One beam was damaged")
    sound.laboratory.settle()
    assert sound.sign_release().snapshot.release.fit == 2
