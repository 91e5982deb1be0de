import pytest
from django.core.exceptions import ValidationError

from calculations.core.programmes import RejectBatch, SuspendProduct
from calculations.standards.gost34769 import STANDARD
from campaigns.services.decisions import objections_to_release
from tests.campaigns.accepted_beams import *  # noqa: F403
from tests.campaigns.accepted_beams import FAULTY, SOUND, Beams
from tests.campaigns.pages import form_at, is_accepted, send, text_of, url
from tests.protocols.documents import verify, words_of


def test_each_test_has_the_interval_the_sample_and_the_consequence_of_its_clause():
    found = {
        programme.sample.clause: (
            programme.interval_months,
            programme.sample.size({}),
            programme.sample.retest_size
            and programme.sample.retest_size(programme.sample.size({})),
            bool(programme.find(RejectBatch)),
            bool(programme.find(SuspendProduct)),
        )
        for programme in STANDARD.programmes
        if programme.sample.pool
    }
    assert found == {
        "5.3.2": (6, 1, 2, True, True),
        "5.3.3": (6, 1, 2, False, True),
        "5.3.6": (6, 1, None, False, True),
        "5.3.7": (12, 3, 3, False, True),
        "5.3.8": (60, 1, 2, False, True),
        "5.3.9": (60, 9, None, False, True),
        "5.4.2": (None, 1, 2, True, False),
        "5.4.3": (None, 9, None, True, False),
        "5.4.4": (None, 1, 2, True, False),
    }


def test_a_beam_is_cut_up_only_after_it_has_borne_the_whole_load(passed):
    test = Beams(passed, "load")
    (beam,) = test.specimens
    test.record("load", beam, {"load_kn": 4000, "gave_way": False})
    assert (test.verdict, test.due()) == ("incomplete", [])
    test.record("load", beam, SOUND["load"], reason="Loaded again")
    assert test.due() == [("sections", beam), ("microstructure", beam)]
    test.enter()
    assert test.verdict == "pass"
    with pytest.raises(ValidationError, match="drawn once"):
        test.retest()


@pytest.mark.parametrize("step", ["load", "sections", "microstructure"])
def test_the_doubled_sample_repeats_only_what_failed_and_both_must_pass(passed, step):
    test = Beams(passed, "load")
    test.enter(step)
    assert (test.verdict, test.suspends) == ("retest", False)
    one, other = test.retest()
    assert test.due() == [(step, one), (step, other)]
    test.record(step, one, SOUND[step])
    assert test.verdict == "incomplete"
    test.record(step, other, FAULTY[step])
    assert (test.verdict, test.suspends) == ("fail", True)


def test_a_size_out_of_limits_is_forgiven_once_two_more_beams_pass(passed, client_of):
    test, client = Beams(passed, "mass"), client_of("technician")
    address = test.progress.task("mass", test.specimens[0]).entry_url
    assert is_accepted(send(client, address, {"figures.found": ["2105,1", "450"]}, mass_kg="640"))
    test.laboratory.settle()
    assert "Draw the second sample" in text_of(client.get(test.campaign.get_absolute_url()))
    assert is_accepted(send(client, url("campaigns:retest", test.campaign)))
    test.laboratory.settle()
    test.enter()
    assert (test.verdict, test.suspends) == ("pass", False)
    assert not is_accepted(send(client, url("campaigns:retest", test.campaign)))


def test_only_the_failed_points_are_measured_again(passed, client_of):
    test = Beams(passed, "strength")
    test.enter("strength")
    beam, _other = test.retest()
    address = test.progress.task("strength_again", beam).entry_url
    assert list(filter(None, form_at(client_of("technician"), address)["figures.name"])) == [
        "Т2, режим I"
    ]
    test.enter()
    assert test.verdict == "pass"


def test_a_flawed_weld_stops_production_with_no_retest(passed, client_of):
    test = Beams(passed, "welds")
    test.enter("welds")
    assert (test.verdict, test.suspends) == ("fail", True)
    with pytest.raises(ValidationError):
        test.retest()
    draft = client_of("technician").get(url("protocols:draft", test.campaign))
    assert "production and acceptance are suspended" in words_of(draft.content)


def test_with_no_two_beams_left_to_retest_the_first_failure_is_final(small):
    test = Beams(small, "mass")
    test.enter("mass")
    assert test.retest() == []
    assert (test.verdict, test.suspends) == ("fail", True)


def test_a_failed_type_test_of_strength_suspends_nothing(passed, small, manager):
    test = Beams(passed, "type_strength")
    test.fail_twice("strength")
    assert (test.verdict, test.suspends) == ("fail", False)
    assert not list(objections_to_release(manager, small.batch))


def test_a_failed_type_test_of_load_rejects_its_pilot_batch_alone(passed, small, manager):
    test = Beams(passed, "type_load")
    test.fail_twice("load")
    test.issue()
    assert list(objections_to_release(manager, test.batch)) == [f"{test.campaign} was not passed."]
    assert not list(objections_to_release(manager, small.batch))
    content = test.protocol.file.read()
    assert "All of batch 1 is to be rejected" in words_of(content)
    assert "suspended" not in words_of(content)
    assert verify(content)[0] == 0
    with pytest.raises(ValidationError, match="rejected"):
        Beams(passed, "mass")
