from datetime import timedelta
from math import inf
from typing import Any
from zoneinfo import ZoneInfo

import time_machine
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone, translation
from tqdm import tqdm

from demo.laboratory import ACCOUNTS, ADMINISTRATOR, PASSWORD, TIME_ZONE, found_laboratory
from demo.stories import Stories
from lims.models import Laboratory

HISTORY = timedelta(days=70)
# Without a rate or an estimate: the clock jumps about while the demo is made.
PROGRESS_BAR = "Making the sample laboratory |{bar:30}| {n} of {total}"


class Command(BaseCommand):
    help = "Fill an empty database with the sample laboratory. `serve --demo` calls this."

    def handle(self, *args: Any, **options: Any) -> None:
        laboratory = Laboratory.objects.first()
        if laboratory is None:
            _make()
        elif not laboratory.is_demo:
            raise CommandError("This database holds real records; the demo needs its own.")
        accounts = ", ".join([*ACCOUNTS, ADMINISTRATOR])
        self.stdout.write(f"The data is made up. Accounts: {accounts}. Password: {PASSWORD}")


# One transaction, so that an interrupted demo leaves no half of itself.
@transaction.atomic
def _make() -> None:
    now = timezone.localtime(timezone=ZoneInfo(TIME_ZONE))
    with (
        timezone.override(TIME_ZONE),
        translation.override("ru"),
        time_machine.travel(timezone.now() - HISTORY) as clock,
    ):
        stories = Stories(found_laboratory(now.date()), clock, now).all()
        for story in tqdm(stories, bar_format=PROGRESS_BAR, mininterval=-inf, miniters=1):
            story()
