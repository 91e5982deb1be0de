from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.sampling.stock import free_specimens
from campaigns.services.samples import add_specimens, drop_specimen
from demo.stb1274 import LifeTrial
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import (
    AGREED_LIVES,
    mount,
    next_step,
    obstacles_of,
    progress_of,
    sags,
)
from tests.campaigns.pages import is_accepted, refusal, send, url


def add_a_spare(trial):
    spare = free_specimens(trial.batch).first()
    add_specimens(trial.technician, trial.campaign, specimens=[spare])
    return trial.campaign.members.get(specimen=spare)


@pytest.mark.parametrize(("count", "agreement", "least"), [(14, " ", 15), (1, "Letter 5", 2)])
def test_a_smaller_sample_needs_an_agreement_and_enough_springs_for_a_line(
    works, count, agreement, least
):
    with pytest.raises(ValidationError, match=f"at least {least} specimens"):
        LifeTrial(works, "4", count=count, agreement=agreement)


def test_two_agreed_springs_give_the_line_through_their_two_points(reported):
    # (В.8) puts them at 1.7 / 2.4 and 0.7 / 2.4, so b = 1.83717.
    figures = progress_of(reported).task("life").figures

    lives = [figures[name] for name in ("minimum_life_cycles", "life90_cycles", "life50_cycles")]
    assert lives == pytest.approx([19_667, 26_223, 73_116], abs=1)
    assert next_step(reported).label == "Submit for review"


def test_an_added_spring_holds_the_protocol_up_until_it_is_taken_out(reported, client_of):
    client, spare = client_of("technician"), free_specimens(reported.batch).first()
    send(client, url("campaigns:add_specimens", reported.campaign), specimens=spare.pk)

    assert obstacles_of(reported) == [f"Fatigue run, {spare}: to do."]

    address = url("campaigns:drop_specimen", spare.memberships.get())
    assert is_accepted(send(client, address, reason="Not needed"))
    assert obstacles_of(reported) == []
    assert spare in free_specimens(reported.batch)


def test_the_spring_that_broke_first_cannot_be_swapped_for_a_spare(definitive, client_of):
    add_a_spare(definitive)
    address = url("campaigns:drop_specimen", definitive.campaign.members.first())

    assert "cannot be taken out" in refusal(send(client_of("manager"), address, reason="Outlier"))


def test_the_sample_cannot_shrink_below_what_was_agreed(works, technician):
    trial = LifeTrial(works, "4", count=2, agreement="Letter 5")

    with pytest.raises(ValidationError, match="Too few specimens would remain"):
        drop_specimen(technician, trial.campaign.members.first(), reason="Bent in transport")


def test_a_regime_milder_than_that_of_the_required_lives_is_incomplete(works):
    trial = LifeTrial(works, "4", "periodic", "en", count=1, agreement="Letter 6")
    trial.record("required", None, AGREED_LIVES | {"agreed_amplitude_dan_per_cm2": 4500})

    trial.prepare()

    progress = progress_of(trial)
    assert progress.task("regime").result.verdict == "incomplete"
    assert progress.task("fatigue", trial.specimens[0]).sourced is None


def test_a_spring_run_at_half_the_stroke_gives_no_life(reported, clock):
    spare = add_a_spare(reported).specimen
    run = reported.book(timezone.now() + timedelta(hours=1), "leaf_rig", 3, [spare])
    clock.shift(timedelta(days=3))
    mild = {str(spare.pk): {"stroke_mm": 50, "preload_deflection_mm": 30}}
    reported.log("start", run.starts_at, 0, frequency_hz=run.frequency_hz, readings=mild)

    reported.fracture(spare, 90_000)

    life = progress_of(reported).task("life").result
    assert life.numbers["minimum_life_cycles"] == pytest.approx(19_667, abs=1)
    assert [check.clause for check in life.deviations] == ["В.2.1.2"]


def test_a_spring_that_sags_too_far_joins_the_lives_as_a_failure(reported, clock):
    spare = add_a_spare(reported).specimen
    mount(reported, clock, [spare])

    reported.reach("reading", 70_000, readings=sags((spare, 20)))
    reported.reach("end", 90_000)

    progress = progress_of(reported)
    results = [(row["cycles"], row["failed"]) for row in progress.task("life").inputs["results"]]
    assert results == [(50_000, 1), (100_000, 1), (70_000, 1)]
    assert progress.verdict == "pass"
