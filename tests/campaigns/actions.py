"""What several tests do on the way to the thing that they test."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta
from io import BytesIO
from threading import Barrier
from zoneinfo import ZoneInfo

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from PIL import Image

from campaigns.state.progress import Progress
from demo.laboratory import PASSWORD, TIME_ZONE
from equipment.services import add_certificate, annul_certificate
from lims import jobs
from lims.services.people import create_account
from tests.campaigns.pages import send, url

# At 45.5 kN, halfway from 39 to 52 kN, a spring of 400 mm is down by (52.0 + 68.0) / 2 = 60 mm.
STEPS = [("13", "382.5"), ("26", "365.2"), ("39", "348.0"), ("52", "332.0"), ("80", "295.0")]


def march(day, hour=10, minute=0):
    return datetime(2026, 3, day, hour, minute, tzinfo=ZoneInfo(TIME_ZONE))


def as_typed(moment):
    return f"{moment:%Y-%m-%d %H:%M}"


def grid(steps):
    return {
        "steps.load_kn": [load for load, _ in steps],
        "steps.height_mm": [height for _, height in steps],
    }


def table(steps):
    return {"steps": [{"load_kn": load, "height_mm": height} for load, height in steps]}


def task_of(trial, step, index=0):
    trial.campaign.refresh_from_db()
    return Progress(trial.campaign).task(step, trial.specimens[index])


def verdict_of(trial):
    return Progress(trial.campaign).verdict


def step_url(view, trial, step, index=0):
    key = step if step == "conditions" else f"{step}-{trial.specimens[index].pk}"
    return url(f"campaigns:{view}", trial.campaign, key)


def log(client, trial, kind, at, counter, typed=None, **more):
    """Write a line of the run's log on its page, and let the calculations follow."""
    address = f"{trial.run.get_absolute_url()}?entry={kind}"
    response = send(client, address, typed, at=as_typed(at), counter=counter, **more)
    jobs.run_pending()
    trial.run.refresh_from_db()
    return response


def entry_of(trial, kind):
    return trial.run.entries.get(kind=kind, is_struck=False)


def photo():
    content = BytesIO()
    Image.new("RGB", (40, 30), "grey").save(content, "PNG")
    return SimpleUploadedFile("fracture.png", content.getvalue())


def hire(lab, username, *roles, full_name=None):
    lab.people[username] = create_account(
        lab.people["admin"],
        username=username,
        full_name=full_name or username.capitalize(),
        roles=list(roles),
        password=PASSWORD,
        temporary=False,
    )
    return lab.people[username]


def client_for(user):
    client = Client()
    client.force_login(user)
    return client


def certify_only(lab, key, *spans):
    """Leave the equipment certified from and to these days of March, and on no others."""
    manager, equipment = lab.people["manager"], lab.equipment[key]
    for certificate in equipment.certificates.all():
        annul_certificate(manager, certificate, reason="Entered for another machine")
    for first, last in spans:
        add_certificate(
            manager,
            equipment,
            kind="attestation" if equipment.is_rig else "verification",
            number=f"{first}-{last}",
            issued_on=date(2026, 3, first),
            valid_until=date(2026, 3, 1) + timedelta(days=last - 1),
        )


def at_once(*calls):
    """Run each call in a thread with its own connection, all released together."""
    barrier = Barrier(len(calls))

    def run(call):
        try:
            barrier.wait(timeout=30)
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))
