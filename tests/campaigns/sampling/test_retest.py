from decimal import Decimal
from hashlib import sha256

import pytest
from django.core.exceptions import ValidationError

from campaigns.sampling.stock import free_specimens
from campaigns.services.samples import add_specimens
from demo.stb1274 import Inspection, loads_for, sound_spring
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import TOO_STIFF, next_step, obstacles_of, progress_of
from tests.campaigns.pages import is_accepted, refusal, send, url


def test_anyone_can_repeat_both_draws_from_their_seeds(doubled):
    rest = {specimen.serial for specimen in doubled.batch.specimens.all()}

    for draw, size in zip(doubled.campaign.draws.all(), (3, 6), strict=True):
        hashes = {sha256(f"{draw.seed}:{serial}".encode()).hexdigest(): serial for serial in rest}
        least = {hashes[key] for key in sorted(hashes)[:size]}
        assert {specimen.serial for specimen in doubled.sample(draw.sample)} == least
        rest -= least


def test_a_drawn_sample_takes_no_chosen_spring(inspection, technician):
    chosen = free_specimens(inspection.batch)[:1]

    with pytest.raises(ValidationError, match="fixed number"):
        add_specimens(technician, inspection.campaign, specimens=chosen)


def test_a_failed_spring_leaves_no_way_on_but_one_doubled_sample(doubted, client_of):
    technician, address = client_of("technician"), next_step(doubted).url
    cancel = send(client_of("manager"), url("campaigns:cancel", doubted.campaign), reason="Redraw")

    assert "cannot be cancelled" in refusal(cancel)
    assert obstacles_of(doubted) == ["Result for the batch: retest."]
    assert is_accepted(send(technician, address))
    assert "drawn once" in refusal(send(technician, address))
    assert next_step(doubted).label == "Enter: sample"


def test_a_sound_sample_has_no_retest(inspection):
    inspection.inspect(**loads_for(Decimal("185.76")))

    assert progress_of(inspection).verdict == "pass"
    with pytest.raises(ValidationError, match="when the first one calls for it"):
        inspection.double()


def test_one_failed_reading_in_the_doubled_sample_fails_the_batch_at_once(doubled):
    doubled.fill("sample", {doubled.sample(2)[0]: {"lowest_hb": 362}})

    assert progress_of(doubled).verdict == "fail"
    assert obstacles_of(doubled) == []


def test_the_doubled_sample_passes_the_batch_only_with_its_last_reading(doubled):
    readings = {one: sound_spring(index) for index, one in enumerate(doubled.sample(2))}
    last = doubled.sample(2)[-1]
    doubled.fill("sample", readings | {last: readings[last] | {"set_mm": None}})

    assert progress_of(doubled).verdict == "incomplete"
    assert next_step(doubled).label == "Complete: sample"

    doubled.fill("sample", readings)

    assert progress_of(doubled).verdict == "pass"
    assert progress_of(doubled).task("batch").figures["fit_springs"] == 12 - 1 - 1


def test_correcting_the_first_failure_does_not_excuse_a_sample_that_is_drawn(doubled):
    doubled.fill("sample", {doubled.specimens[0]: sound_spring(0)}, "Misread")

    assert len(obstacles_of(doubled)) == 6


def test_a_batch_that_is_all_in_the_sample_fails_without_a_retest(works):
    inspection = Inspection(works, "4", "incoming", size=5)
    inspection.inspect(**TOO_STIFF)

    assert progress_of(inspection).verdict == "fail"
    assert obstacles_of(inspection) == []


def test_a_faulty_spring_left_in_the_batch_fails_it_whatever_the_sample_shows(inspection):
    seen = progress_of(inspection).task("every_spring").measurement.readings
    inspection.record("every_spring", None, seen | {"removed": 0}, "It is still in the batch")
    inspection.inspect()

    assert progress_of(inspection).verdict == "fail"
