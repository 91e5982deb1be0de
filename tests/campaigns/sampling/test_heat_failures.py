"""When a heat's shared result stops counting, and when it cannot be escaped (TB/T 2211)."""

import pytest
from django.core.exceptions import ValidationError

from specimens.services import change_batch
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import Delivery
from tests.campaigns.sampling.test_heats import ONCE_A_HEAT, entered, grain


def test_a_corrected_heat_number_drops_the_shared_results(delivery, centre):
    second = Delivery(centre, "5")
    assert entered(second) == ONCE_A_HEAT

    change_batch(second.technician, second.batch, heat="L7-B", reason="From its label")

    assert entered(second) == set()


def test_a_follower_cannot_type_over_the_heats_failure(centre):
    first, follower = Delivery(centre, "5"), Delivery(centre, "6")
    first.test("grain_size", grain_size=5)

    with pytest.raises(ValidationError, match="The heat has failed this test"):
        follower.record("grain_size", None, {"grain_size": 8}, reason="Measured again")
    assert grain(follower) == ("5", "fail")


def test_a_later_failure_of_the_heat_stops_a_batch_with_its_own_passing_reading(delivery, centre):
    assert grain(delivery) == ("7.5", "pass")

    Delivery(centre, "5", "type").test("grain_size", grain_size=5)

    assert grain(delivery) == ("5", "fail")
