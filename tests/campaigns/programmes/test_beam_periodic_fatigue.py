from datetime import timedelta
from math import ceil

import pytest

from campaigns.review.submission_blockers import blockers_of
from campaigns.services.campaigns import cancel_campaign
from campaigns.services.decisions import record_cure
from campaigns.state.next_action import next_action
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.accepted_beams import ENTERED, Beams
from tests.campaigns.coil_springs import soon
from tests.campaigns.pages import form_at, is_accepted, send
from tests.protocols.documents import verify, words_of

REQUIRED = ceil(10**7 * (300 / 471) ** 4)


def find_life(test, static_kn):
    test.record("premises", None, {"loading": "formula", "quantity": "force_kn"})
    test.record("life", None, {"static_level": static_kn})


def test_the_short_test_offers_level_0_and_needs_the_source_of_its_limit(passed, client_of):
    test, client = Beams(passed, "cycles"), client_of("technician")
    address = test.progress.task("regime").entry_url
    offered = form_at(client, address)
    assert (offered["static_load_kn"], offered["load_amplitude_kn"]) == (["765"], ["471"])
    assert is_accepted(send(client, address, ENTERED, source=""))
    test.laboratory.settle()
    assert not any(task.can_be_booked for task in test.progress.tasks)
    assert is_accepted(send(client, address, ENTERED, reason="The report was found"))
    test.laboratory.settle()
    assert test.progress.task("regime").figures["target_cycles"] == REQUIRED


def test_a_beam_one_cycle_short_calls_for_three_more_whose_failure_is_final(passed, clock):
    test = Beams(passed, "cycles")
    test.set_regime(**ENTERED)
    test.break_at(clock, test.specimens, [REQUIRED, REQUIRED - 1, REQUIRED])
    assert (test.verdict, test.suspends) == ("retest", False)
    first, second, _third = test.retest()
    test.break_at(clock, [first], [REQUIRED])
    assert test.verdict == "incomplete"
    test.break_at(clock, [second], [REQUIRED - 1])
    assert (test.verdict, test.suspends) == ("fail", True)


def test_a_beam_that_lasts_on_a_rig_set_too_low_proves_nothing(passed, clock):
    test = Beams(passed, "cycles")
    test.set_regime(**ENTERED)
    *others, last = test.specimens
    test.break_at(clock, others, [REQUIRED] * 2)
    run = test.book(soon(), "pulsator", 8, [last])
    clock.shift(timedelta(days=4))
    settings = {str(last.pk): {"static_load_kn": 765, "load_amplitude_kn": 417}}
    test.log("start", run.starts_at, 0, frequency_hz=8, readings=settings)
    test.reach("end", REQUIRED)
    assert test.verdict == "incomplete"
    assert test.progress.task("run", last).figures["set_amplitude_kn"] == 417


def test_nine_beams_are_offered_levels_1_to_7_in_turn(nine_broken):
    levels = [task.figures["load_amplitude_kn"] for task in nine_broken.progress.of_step("level")]
    assert sorted(map(int, levels)) == [334, 353, 373, 392, 412, 432, 432, 451, 451]


def test_an_approved_fatigue_test_has_both_documents_and_sets_formula_1(
    passed, nine_broken, client_of
):
    find_life(nine_broken, 580)
    short = Beams(passed, "cycles")
    assert not short.campaign.basis
    short.set_regime(**ENTERED)
    nine_broken.issue()
    protocol, report = (one.file.read() for one in nine_broken.protocol.package)
    assert "have passed" in words_of(protocol)
    assert "The assigned service life is confirmed" in words_of(report)
    assert verify(protocol)[0] == verify(report)[0] == 0

    client = client_of("technician")
    client.post(f"{short.campaign.get_absolute_url()}recalculate/")
    short.laboratory.settle()
    regime = short.progress.task("regime")
    assert regime.figures["required_cycles"] == pytest.approx(10**7 * (250 / 471) ** 4)
    assert "entered_limit_kn" not in form_at(client, regime.entry_url)


def test_too_short_a_life_suspends_even_if_it_is_blanked_out_and_cancelled(nine_broken, manager):
    find_life(nine_broken, 1500)
    assert (nine_broken.verdict, nine_broken.suspends) == ("fail", True)
    premises = {"loading": "records", "quantity": "force_kn"}
    nine_broken.record("premises", None, premises, reason="To be measured")
    assert (nine_broken.verdict, nine_broken.suspends) == ("incomplete", True)
    cancel_campaign(manager, nine_broken.campaign, reason="Inconvenient")
    assert nine_broken.suspends
    record_cure(manager, nine_broken.campaign, cause="A thin flange", remedy="A new pattern")
    assert not nine_broken.suspends


@pytest.mark.slow
def test_a_beam_that_breaks_early_on_a_rig_set_too_low_still_counts(passed, clock, manager):
    test = Beams(passed, "cycles")
    test.set_regime(**ENTERED)
    *others, last = test.specimens
    test.break_at(clock, others, [REQUIRED] * 2)
    run = test.book(soon(), "pulsator", 8, [last])
    clock.shift(timedelta(days=4))
    settings = {str(last.pk): {"static_load_kn": 765, "load_amplitude_kn": 417}}
    test.log("start", run.starts_at, 0, frequency_hz=8, readings=settings)
    test.reach("fracture", 1_000, specimen=last, fracture_kind="fracture")

    assert test.verdict == "retest"
    assert next_action(test.progress).label == "Draw the second sample"
    test.break_at(clock, test.retest(), [REQUIRED] * 3)
    assert test.verdict == "pass"
    assert not list(blockers_of(test.progress))
