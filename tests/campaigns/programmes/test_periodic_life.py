from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from campaigns.rigs.readings_due import next_reading
from campaigns.services.campaigns import cancel_campaign
from tests.campaigns.actions import log
from tests.campaigns.leaf_springs import *  # noqa: F403
from tests.campaigns.leaf_springs import (
    INVESTIGATION,
    mount,
    next_step,
    obstacles_of,
    progress_of,
    sags,
)
from tests.campaigns.pages import is_accepted, refusal

BREAK = {
    "broken.broken_leaves": "1, 2",
    "broken.part": "rear",
    "broken.from_centre_mm": "115",
    "broken.from_edge_mm": "12,5",
    "broken.face": "tension",
}


def after_hours(trial, hours):
    return timezone.localtime(trial.run.starts_at) + timedelta(hours=hours)


def due(trial):
    return next_reading(progress_of(trial).task("fatigue", trial.specimens[0]))


@pytest.mark.parametrize(
    ("cycles", "sag_mm", "verdict"),
    [(80_000, "7.5", "pass"), (80_000, "8.1", "fail"), (79_999, "1", "incomplete")],
)
def test_the_sag_read_at_the_minimum_life_decides(periodic, client_of, cycles, sag_mm, verdict):
    # The limit is 20 % of half the static deflection, which is 78 mm.
    first, second = periodic.specimens
    typed = {f"{first.pk}.sag_mm": "1", f"{second.pk}.sag_mm": sag_mm}

    log(client_of("technician"), periodic, "end", after_hours(periodic, 8), cycles, typed)

    assert progress_of(periodic).verdict == verdict


def test_a_sag_with_a_minus_sign_is_refused_in_the_log(periodic, client_of):
    typed = {f"{spring.pk}.sag_mm": "-15" for spring in periodic.specimens}

    answer = log(client_of("technician"), periodic, "end", after_hours(periodic, 8), 80_000, typed)

    assert "without a minus sign" in refusal(answer)


def test_springs_whose_sag_was_never_read_have_not_passed(periodic):
    periodic.reach("end", 200_000)

    assert obstacles_of(periodic) == [f"Fatigue run, {s}: incomplete." for s in periodic.specimens]


def test_the_next_reading_counts_the_cycles_of_an_earlier_run(periodic, clock):
    periodic.reach("end", 26_000)
    mount(periodic, clock)

    # 54,000 cycles at 3 Hz take five hours.
    assert due(periodic).counter == 54_000
    assert due(periodic).at == periodic.run.starts_at + timedelta(hours=5)

    periodic.reach("reading", 54_000, readings=sags((periodic.specimens[0], 1)))

    assert (due(periodic).cycles, due(periodic).counter) == (200_000, 174_000)


def test_a_break_is_logged_only_with_every_item_of_the_form(periodic, client_of):
    client, spring = client_of("technician"), periodic.specimens[0]
    entry = client, periodic, "fracture", after_hours(periodic, 8), 60_000

    assert refusal(log(*entry, BREAK, specimen=spring.pk))
    assert is_accepted(log(*entry, BREAK | {"broken.fretting": "false"}, specimen=spring.pk))

    found = periodic.run.log.fracture_of(str(spring.pk)).readings[str(spring.pk)]
    assert (found["from_edge_mm"], found["fretting"]) == ("12.5", False)


def test_a_failed_spring_must_be_investigated_though_the_others_may_stop(periodic, manager):
    broken = periodic.specimens[0]
    periodic.fracture(broken, 60_000)
    periodic.reach("end", 60_000)

    assert obstacles_of(periodic) == [f"Investigation, {broken}: to do."]
    assert next_step(periodic).label == f"Enter: investigation, {broken}"
    with pytest.raises(ValidationError, match="cannot be cancelled"):
        cancel_campaign(manager, periodic.campaign, reason="Try other springs")

    periodic.record("investigation", broken, INVESTIGATION)

    assert obstacles_of(periodic) == []
    assert progress_of(periodic).verdict == "fail"


def test_a_break_after_the_minimum_life_passes_and_needs_no_investigation(periodic):
    first, second = periodic.specimens
    periodic.reach("reading", 80_000, readings=sags((first, 1), (second, 1)))
    periodic.fracture(first, 80_001)
    periodic.reach("end", 80_001)

    assert progress_of(periodic).verdict == "pass"
    assert obstacles_of(periodic) == []
