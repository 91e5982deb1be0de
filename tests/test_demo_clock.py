from datetime import UTC, datetime, timedelta

from django.utils import timezone

from demo.clock import set_back
from lims.models import User
from protocols.pdf.certificates import new_identity


def test_the_demo_dates_its_records_and_keys_without_moving_the_processs_clock(clock):
    with set_back(timedelta(days=10)) as moved:
        moved.shift(timedelta(days=2))
        dated = User().password_set_at
        certificate = new_identity("Made up", "Made up").certificate
        assert timezone.template_localtime(dated).utcoffset() == timedelta(hours=3)
        assert datetime.now(UTC).day == 2

    assert (f"{dated:%d %B}", certificate.not_valid_before_utc.day) == ("22 February", 21)
    assert timezone.now().day == 2
