import gc
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import timedelta
from math import inf
from multiprocessing import get_context
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management.base import BaseCommand, CommandError
from django.db import transaction
from django.utils import timezone, translation
from tqdm import tqdm

from calculations.models import Calculation
from demo import customers
from demo.clock import set_back
from demo.laboratory import ACCOUNTS, ADMINISTRATOR, PASSWORD, TIME_ZONE, found_laboratory
from demo.stage import Stage, stories
from lims.apps import GC_THRESHOLD
from lims.models import Laboratory

# One core stays free for the stories, which everything else waits for.
TYPESETTERS = min(max((os.cpu_count() or 1) - 1, 1), 4)
HISTORY = timedelta(days=120)
# Without a rate or an estimate: the stories differ too much in length.
PROGRESS_BAR = "Making the sample laboratory |{bar:30}| {n} of {total}"


class Command(BaseCommand):
    help = "Fill an empty database with the sample laboratory. `serve --demo` calls this."
    requires_system_checks = ()

    def handle(self, *args: Any, **options: Any) -> None:
        laboratory = Laboratory.objects.first()
        if laboratory is None:
            _make()
        elif not laboratory.is_demo:
            raise CommandError("This database holds real records; the demo needs its own.")
        accounts = ", ".join([*ACCOUNTS, ADMINISTRATOR, customers.USERNAME])
        self.stdout.write(f"The data is made up. Accounts: {accounts}. Password: {PASSWORD}")


# One transaction, so that an interrupted demo leaves no half of itself.
@transaction.atomic
def _make() -> None:
    now = timezone.localtime(timezone=ZoneInfo(TIME_ZONE))
    with (
        ProcessPoolExecutor(
            TYPESETTERS, get_context("spawn"), gc.set_threshold, (GC_THRESHOLD,)
        ) as typesetters,
        timezone.override(TIME_ZONE),
        translation.override("ru"),
        set_back(HISTORY) as clock,
    ):
        laboratory = replace(found_laboratory(now.date()), awaited=Calculation)
        # Stories overlap, and none may sign with a key from its own future.
        for signer in ("technician", "manager", "head"):
            laboratory.key_of(signer)
        stage = Stage(laboratory, clock, now, typesetters)
        for story in tqdm(stories(), bar_format=PROGRESS_BAR, mininterval=-inf, miniters=1):
            stage.tell(story)
        stage.finish(*stories())
