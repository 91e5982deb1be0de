"""The laboratory that every test of a site starts from. Run, it prints its records' keys."""

import json
from datetime import timedelta

import time_machine
from django.core.management import call_command
from django.utils import timezone

from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import PASSWORD, TIME_ZONE, found_laboratory
from lims.models import Role
from lims.services.people import create_account

RIVALS = 5


def seed():
    call_command("migrate", verbosity=0, skip_checks=True)
    timezone.activate(TIME_ZONE)
    lab = found_laboratory(timezone.localdate(), is_demo=False)
    lab.people["deputy"] = create_account(
        lab.people["admin"],
        username="deputy",
        full_name="Deputy",
        roles=[Role.MANAGER],
        password=PASSWORD,
        temporary=False,
    )
    for username in ("manager", "deputy"):
        lab.key_of(username)

    submitted, *finished = (_finished(lab, number) for number in range(1, RIVALS + 2))
    submitted.submit()
    submitted.sign(["technician"])
    fresh = [_trial(lab, f"F{number}") for number in range(RIVALS)]
    measured = [_trial(lab, f"M{number}") for number in range(RIVALS)]
    for trial in measured:
        trial.measure()

    groups = {"fresh": fresh, "measured": measured, "finished": finished}
    keys = {name: [trial.campaign.pk for trial in trials] for name, trials in groups.items()}
    others = {"awaiting_manager": submitted.protocol.pk, "rig": lab.equipment["big_rig"].pk}
    print(json.dumps(keys | others))


def _trial(lab, number):
    return Trial(lab, LOCOMOTIVE, number, language="en")


def _finished(lab, number):
    with time_machine.travel(timezone.now() - timedelta(days=3 * number)):
        trial = _trial(lab, str(number))
        trial.measure()
        trial.book(timezone.now())
    trial.start()
    trial.reach("end", 500_000)
    return trial
