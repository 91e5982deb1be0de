"""A campaign's dates must make sense together, also after any one of them is corrected."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from calculations.presentation.wording import in_one_line
from campaigns.models import Campaign
from campaigns.review.deviations import deviations_of
from campaigns.services.measuring import record_measurement
from overview.due import periodic_tests
from specimens.services import change_batch, change_product
from tests.campaigns.leaf_springs import obstacles_of, progress_of
from tests.evidence.helpers import issue

pytestmark = pytest.mark.blank_pdfs


def redate(trial, step, day):
    """Correct only the date. The batch was made on 24 February, and measured on 2 March."""
    task = progress_of(trial).task(step, trial.specimens[0])
    record_measurement(
        trial.technician,
        trial.campaign,
        step,
        task.specimen,
        readings=task.readings,
        instruments=trial.laboratory.equipment,
        measured_on=day,
        based_on=len(task.measurements),
        reason="From the paper log",
    )
    trial.laboratory.settle()


@pytest.mark.parametrize(
    ("step", "day", "message"),
    [
        ("conditions", date(2025, 10, 7), "before the date of manufacture"),
        ("tarring", date(2026, 3, 1), "which is dated 2 Mar 2026"),
    ],
)
def test_an_impossible_date_is_refused(measured, step, day, message):
    with pytest.raises(ValidationError, match=message):
        redate(measured, step, day)


def test_a_correction_that_puts_the_sizes_after_the_tarring_blocks_the_protocol(measured, clock):
    clock.shift(timedelta(days=1))
    redate(measured, "sizes", date(2026, 3, 3))
    assert any("is dated 3 Mar 2026" in message for message in obstacles_of(measured))

    redate(measured, "tarring", date(2026, 3, 3))
    assert not any("is dated" in message for message in obstacles_of(measured))


def test_a_later_date_of_manufacture_blocks_the_protocol(finished, manager):
    change_batch(
        manager,
        finished.batch,
        made_on=date(2026, 3, 3),
        qc_accepted_on=date(2026, 3, 3),
        reason="Label",
    )
    finished.laboratory.settle()

    with pytest.raises(ValidationError, match="before the date of manufacture"):
        finished.submit()


def test_one_reading_of_the_room_does_not_stand_for_a_long_test(measured, clock):
    clock.shift(timedelta(days=46))
    measured.book(timezone.now().replace(second=0, microsecond=0))
    clock.shift(timedelta(days=2))
    measured.start()
    measured.reach("end", 500_000)

    (finding,) = deviations_of(progress_of(measured))
    assert "only on 2 Mar 2026, and the test lasted from 2 Mar 2026 to 18 Apr" in in_one_line(
        finding
    )


@pytest.mark.slow
def test_an_older_periodic_test_entered_late_does_not_move_the_due_date(rival, measured, clock):
    # The campaign that was opened first is run a week after the other.
    first_day = timezone.now().replace(second=0, microsecond=0) + timedelta(hours=1)
    later, earlier = sorted((rival, measured), key=lambda trial: trial.campaign.pk)
    clock.shift(timedelta(days=10))
    for trial, start in ((later, first_day + timedelta(days=7)), (earlier, first_day)):
        trial.book(start)
        trial.start()
        trial.reach("end", 500_000)
        issue(trial)
    later.decide("accepted")
    change_product(later.technician, later.batch.product, periodic_months=12, reason="Agreed")

    assert Campaign.objects.last_passed() == later.campaign
    (due,) = (one.on for one in periodic_tests() if one.programme.key == "periodic")
    assert due == date(2027, 3, 10)
