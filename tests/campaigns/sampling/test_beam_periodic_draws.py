from hashlib import sha256

import pytest
from django.core.exceptions import ValidationError

from campaigns.models import Campaign
from campaigns.sampling.stock import other_stock
from campaigns.services.campaigns import cancel_campaign, open_campaign
from campaigns.services.samples import add_specimens, draw_another
from demo.gost34769 import Acceptance
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.accepted_beams import SOUND, Beams
from tests.campaigns.pages import is_accepted, refusal, send, url
from tests.protocols.documents import words_of


def pool_size(campaign):
    return campaign.draws.last().pool_size


def start(acceptance, programme, *stock):
    others = [other.batch for other in stock]
    return open_campaign(
        acceptance.technician, acceptance.batch, programme=programme, language="en", stock=others
    )


def test_nothing_is_drawn_before_the_acceptance_protocol_is_issued(foundry):
    unsigned = Acceptance(foundry, "3", 2, "en")
    unsigned.finish()
    with pytest.raises(ValidationError, match="there are 0"):
        start(unsigned, "mass")


def test_the_seed_orders_the_fit_beams_and_one_more_is_the_next_of_them(passed, client_of):
    test, client = Beams(passed, "fatigue"), client_of("technician")
    seed = test.campaign.draws.get().seed
    fit = [beam.serial for beam in passed.specimens[:12]]
    fit.sort(key=lambda serial: sha256(f"{seed}:{serial}".encode()).digest())
    address = url("campaigns:add_specimens", test.campaign)
    for _ in range(3):
        assert is_accepted(send(client, address))
    assert [m.specimen.serial for m in test.campaign.members.order_by("place")] == fit
    assert "No specimen is left to draw" in refusal(send(client, address))
    with pytest.raises(ValidationError, match="nobody may choose"):
        add_specimens(test.technician, test.campaign, specimens=passed.specimens[12:])


def test_a_sample_of_a_fixed_size_takes_no_more(passed):
    with pytest.raises(ValidationError, match="fixed number"):
        draw_another(passed.technician, start(passed, "cycles"))


def test_a_beam_is_free_again_after_a_cancelled_test_unless_that_overloaded_it(passed, manager):
    loaded, weighed = Beams(passed, "load"), Beams(passed, "mass")
    assert (pool_size(loaded.campaign), pool_size(weighed.campaign)) == (12, 11)
    loaded.record("load", loaded.specimens[0], SOUND["load"])
    weighed.enter()
    for test in (loaded, weighed):
        cancel_campaign(manager, test.campaign, reason="Opened twice")
    assert pool_size(start(passed, "strength")) == 11


def test_welds_are_drawn_from_three_repaired_beams_or_more(passed, small):
    with pytest.raises(ValidationError, match=r"needs 3 .* there are 1"):
        start(small, "welds")
    test = Beams(passed, "welds")
    assert test.specimens[0] in passed.specimens[:3]
    with pytest.raises(ValidationError, match="there are 2"):
        start(passed, "welds")
    assert pool_size(start(small, "welds", passed)) == 3


def test_a_small_batch_makes_up_its_sample_from_stock(passed, small, client_of):
    client, address = client_of("technician"), url("campaigns:new", small.batch)
    address += "?programme=cycles"
    assert "there are 2" in refusal(send(client, address))
    assert is_accepted(send(client, address, stock=passed.batch.pk))
    assert pool_size(Campaign.objects.latest("pk")) == 14


@pytest.mark.parametrize("programme", ["load", "mass", "type_strength"])
def test_a_test_of_one_batch_takes_nothing_from_stock(passed, small, programme):
    with pytest.raises(ValidationError, match="cannot be drawn from these batches"):
        start(small, programme, passed)


@pytest.mark.parametrize("status", ["held", "rejected"])
def test_a_batch_that_has_left_the_stock_gives_no_more_beams(passed, small, status):
    campaign = start(small, "fatigue", passed)
    passed.decide(status, "Cracks found in the store")
    assert not other_stock(small.batch)
    for _ in range(2 - campaign.members.filter(specimen__batch=small.batch).count()):
        draw_another(small.technician, campaign)
    with pytest.raises(ValidationError, match="No specimen is left"):
        draw_another(small.technician, campaign)


def test_no_test_starts_on_a_rejected_batch(small):
    small.decide("rejected", "Wrong steel")
    with pytest.raises(ValidationError, match="rejected"):
        start(small, "mass")


def test_the_passport_leaves_out_the_beams_that_tests_have_taken(passed, manager):
    cut = Beams(passed, "welds")
    cut.enter()
    cancel_campaign(manager, cut.campaign, reason="Opened twice")
    waiting = Beams(passed, "cycles")
    passed.decide("accepted")
    text = words_of(passed.campaign.protocols.latest("pk").file.read())
    gone = {*cut.specimens, *waiting.specimens, passed.specimens[12]}
    assert {beam for beam in passed.specimens if f" {beam.serial}" not in text} == gone
    assert "8 pcs" in text
