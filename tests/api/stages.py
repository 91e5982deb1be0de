"""A laboratory with two of everything that the API lists."""

from decimal import Decimal

import pytest
from django.utils import timezone

from calculations.models import Calculation
from campaigns.models import Cure, Recording
from campaigns.services.decisions import decide
from demo import customers
from demo.gost32208 import WAGON, Trial
from demo.inspections import define
from equipment.services import add_scan, record_upkeep, state_uncertainty
from lims.services.files import attach, store, store_bytes
from lims.trail import writing as trail
from protocols.services.register import submit
from tests.campaigns.actions import photo
from tests.campaigns.stages import remembered


@pytest.fixture
def records(request, lab, finished):
    """A record for each collection, by its name in the address. Nothing is rendered: it is slow."""

    def play():
        technician, first = lab.people["technician"], finished
        failed = Trial(lab, WAGON, "2", language="en")
        failed.conditions()
        failed.sizes(0, bar_diameter_mm="26")
        submit(technician, failed.campaign)
        second = Trial(lab, WAGON, "3", language="en")
        second.measure()
        second.book(timezone.now(), "second_rig")
        protocol = submit(technician, first.campaign)
        for trial in (first, second):
            trial.batch.refresh_from_db()
            _add_the_rest(lab, trial)
        with trail.sole_writer():
            for one in (protocol, *failed.campaign.protocols.all()):
                trail.update(None, one, state="done", file=store_bytes(None, "1.pdf", b"%PDF-"))
        campaign, meter = second.campaign, lab.equipment["light_meter"]
        for paper in meter.certificates.all():
            stated = state_uncertainty(
                technician, meter, quantity="illuminance", certificate=paper, percent=2
            )
            check = record_upkeep(
                technician, meter, kind="pass", done_on=paper.issued_on, note="Sound."
            )
        for batch in (first.batch, second.batch):
            order = customers.ask_for_test(lab, batch, f"Customer of {batch}")
            attach(technician, order, files=[photo(), photo()])
            attach(technician, batch.revision, files=[photo(), photo()])
            reading = customers.read_room(lab, campaign, timezone.localdate(), place=batch.number)
            report = customers.send_out(lab, campaign, "sizes")
        versions = [define(lab, title=title) for title in ("First", "Second")]
        return {
            "inspection-versions": versions[0].pk,
            "standards": "gost32208",
            "methods": "gost32208.sizes",
            "calculations": Calculation.objects.last().pk,
            "customers": order.customer_id,
            "requests": order.pk,
            "receipts": order.receipts.get().pk,
            "room-readings": reading.pk,
            "outside-reports": report.pk,
            "files": protocol.file_id,
            "equipment": second.run.rig_id,
            "certificates": second.run.rig.certificates.first().pk,
            "uncertainties": stated.pk,
            "upkeep": check.pk,
            "products": second.batch.product.pk,
            "revisions": campaign.revision_id,
            "batches": second.batch.pk,
            "specimens": second.specimens[0].pk,
            "campaigns": campaign.pk,
            "measurements": campaign.measurements.last().pk,
            "recordings": campaign.recordings.get().pk,
            "runs": second.run.pk,
            "mounts": second.run.mounts.first().pk,
            "log-entries": first.run.entries.last().pk,
            "decisions": second.batch.decisions.get().pk,
            "cures": campaign.cure.pk,
            "protocols": protocol.pk,
        }

    return remembered(request, lab, play)


def _add_the_rest(lab, trial):
    technician, campaign = lab.people["technician"], trial.campaign
    decide(lab.people["manager"], trial.batch, status="held", reason="Awaiting its papers")
    add_scan(technician, trial.run.rig.certificates.first(), scan=photo())
    owners = trial.specimens[0], trial.run, trial.run.mounts.first(), campaign.measurements.last()
    for owner in owners:
        attach(technician, owner, files=[photo(), photo()])
    # These two belong to other standards, and are needed here only to be listed.
    with trail.sole_writer():
        own = {"campaign": campaign, "recorded_by": technician}
        trail.create(technician, Cure(cause="Scale", remedy="Blasting", **own))
        signal = {"conditions": {}, "quantity": "force_kn", "sampling_hz": Decimal(100)}
        file = store(technician, photo())
        trail.create(technician, Recording(file=file, state="failed", **signal, **own))


__all__ = ["records"]
