"""Taking a snapshot of a campaign."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.utils import timezone

from calculations.core.conformity import DecisionRule
from calculations.models import Calculation
from campaigns.models import Campaign, Decision, OutsideReport, RoomReading, Run
from campaigns.review.deviations import deviations_of
from campaigns.review.equipment_used import days_of_use
from campaigns.sampling.pieces import account_of
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from equipment.models import Equipment
from lims.models import Attachment, Laboratory, StoredFile
from lims.trail import writing as trail
from protocols import particulars, snapshot
from protocols.changes import changes_between
from protocols.models import Protocol
from protocols.particulars import Order
from specimens.customers.models import CustomerRequest


def capture(
    progress: Progress,
    protocol: Protocol,
    verification_url: str = "",
    reason: str = "",
    order: Order | None = None,
) -> snapshot.Snapshot:
    """Take the snapshot for a protocol. For a draft, pass an unsaved one without a number."""
    amends, release = protocol.amends, protocol.release
    campaign, laboratory = progress.campaign, Laboratory.objects.get()
    taken = snapshot.Snapshot(
        number=protocol.number,
        standard=campaign.revision.product.standard,
        programme=campaign.programme,
        programme_version=campaign.programme_version
        if campaign.is_frozen
        else progress.programme.version,
        package=campaign.revision.product.get_standard().package,
        edition=progress.programme.edition,
        document=protocol.document,
        language=campaign.language,
        frozen_at=timezone.now(),
        laboratory=snapshot.Heading(
            name=laboratory.name,
            address=laboratory.address,
            accreditation=laboratory.accreditation,
            logo=snapshot.File(sha256=laboratory.logo.sha256) if laboratory.logo else None,
            time_zone=laboratory.time_zone,
            is_demo=laboratory.is_demo,
        ),
        contents=contents(progress),
        amends=None,
        order=order,
        release=_release(release, campaign) if release else None,
        lead=protocol.lead.number if protocol.lead else "",
        signers=list(campaign.get_programme().document(protocol.document).signers),
        verification_url=verification_url,
        trail_head=snapshot.TrailHead(**trail.head()._asdict()),
    )
    if amends is None:
        return taken
    amendment = snapshot.Amendment(
        number=amends.number,
        reason=reason or campaign.amendment_reason,
        changes=changes_between(amends.snapshot, taken),
    )
    return taken.model_copy(update={"amends": amendment})


def _release(decision: Decision, campaign: Campaign) -> snapshot.Release:
    account = account_of(campaign.batch)
    return snapshot.Release(
        protocol=campaign.protocol_number,
        decided_at=decision.decided_at,
        spent=account.serials,
        fit=account.fit,
    )


def citations(progress: Progress) -> dict[str, Any]:
    """Return the parts of the contents that can change while the campaign is frozen."""
    campaign = progress.campaign
    return {
        "subject": snapshot.Subject(**campaign.subject, serials=list(progress.standings)),
        "sampling": snapshot.Sampling(
            size=campaign.sample_size,
            retest_size=campaign.retest_size,
            agreement=campaign.agreement,
            draws=[
                snapshot.DrawSnapshot.model_validate(draw, from_attributes=True)
                for draw in campaign.draws.all()
            ],
            specimens=progress.standings,
        ),
        "equipment": [_equipment(*use) for use in days_of_use(progress).items()],
        "runs": [_run(run) for run in progress.runs if run.log.entries],
        "testers": [tester.full_name for tester in campaign.testers()],
    }


def contents(progress: Progress) -> snapshot.Contents:
    campaign = progress.campaign
    testers, receipt = campaign.testers(), campaign.receipt
    done = [task.calculation.pk for task in progress.tasks if task.calculation and task.is_done]
    influences = dict(Calculation.objects.filter(pk__in=done).values_list("pk", "influences"))
    return snapshot.Contents(
        **citations(progress),
        basis=campaign.basis,
        steps=[_step(task, influences) for task in progress.tasks],
        sources=_sources(progress),
        recordings=[one.summary for one in progress.recordings if one.counted],
        deviations=deviations_of(progress),
        deviation_reason=campaign.deviation_reason,
        job_titles={one.full_name: one.job_title for one in testers if one.job_title},
        request=_request(campaign.request) if campaign.request else None,
        receipt=particulars.ReceiptSnapshot.model_validate(receipt, from_attributes=True)
        if receipt
        else None,
        room=[_room(reading) for reading in progress.room_readings],
        verdict=progress.verdict,
        decision_rule=DecisionRule(campaign.decision_rule),
    )


def _request(request: CustomerRequest) -> particulars.RequestSnapshot:
    return particulars.RequestSnapshot(
        number=request.number,
        dated=request.dated,
        asked=request.asked,
        customer=request.customer.name,
        address=request.customer.address,
        contact=request.customer.contact,
    )


def _room(reading: RoomReading) -> particulars.RoomDay:
    return particulars.RoomDay(
        day=reading.day,
        temperature_c=reading.temperature_c,
        humidity_percent=reading.humidity_percent,
        place=reading.place,
        instrument=str(reading.instrument),
    )


def _outside(report: OutsideReport) -> particulars.OutsideSnapshot:
    return particulars.OutsideSnapshot(
        laboratory=report.laboratory,
        accreditation=report.accreditation,
        report=report.number,
        reported_on=report.reported_on,
        sha256=report.file.sha256,
    )


def _step(task: Task, influences: Mapping[int, Any]) -> snapshot.TaskSnapshot:
    measurement = None if task.is_waived else task.measurement
    calculation = task.calculation if task.result else None
    attached = list(measurement.files) if measurement and task.step.form.files else []
    original = measurement.shared_from if measurement else None
    return snapshot.TaskSnapshot(
        step=task.step.key,
        serial=task.serial,
        method=task.step.method.key,
        method_version=calculation.method_version if calculation else task.step.method.version,
        inputs=calculation.inputs if calculation else None,
        result=task.result,
        influences=influences.get(calculation.pk) or [] if calculation else [],
        measured_on=measurement.measured_on if measurement else None,
        measured_by=measurement.recorded_by.full_name if measurement else "",
        instruments=list(map(str, measurement.instruments.values())) if measurement else [],
        photos=_photos(attached, task.serial),
        files=[
            snapshot.File(sha256=one.file.sha256, caption=str(one))
            for one in attached
            if not one.file.is_image
        ],
        shared_from=original.campaign.batch.number if original else "",
        is_waived=task.is_waived,
        outside=_outside(measurement.outside) if measurement and measurement.outside else None,
    )


def _sources(progress: Progress) -> list[snapshot.Source]:
    tasks = {
        version.reference: task
        for task in progress.tasks
        for measurement in (() if task.is_waived else task.measurements)
        for version in [measurement.shared_from or measurement]
    }
    serials: dict[tuple[str, StoredFile], dict[str, None]] = defaultdict(dict)
    for one in Attachment.objects.filter(owner__in=tasks, is_source=True).select_related("file"):
        task = tasks[one.owner]
        serials[task.step.key, one.file][task.serial] = None
    return [
        snapshot.Source(step=step, serials=[*filter(None, own)], name=file.name, sha256=file.sha256)
        for (step, file), own in serials.items()
    ]


def _photos(attached: Iterable[Attachment], serial: str) -> list[snapshot.File]:
    return [
        snapshot.File(
            sha256=photo.file.sha256, caption=". ".join(filter(None, (serial, photo.caption)))
        )
        for photo in attached
        if photo.file.is_image
    ]


def _run(run: Run) -> snapshot.RunSnapshot:
    name_of = run.campaign.name_of
    return snapshot.RunSnapshot(
        step=run.step,
        rig=str(run.rig),
        drive=run.drive,
        serials=[name_of(specimen) for specimen in run.specimens],
        entries=[
            snapshot.EntrySnapshot(
                kind=entry.kind,
                at=entry.at,
                counter=entry.counter,
                frequency_hz=entry.as_logged().frequency_hz,
                serial=name_of(entry.specimen) if entry.specimen else "",
                fracture_kind=entry.fracture_kind,
                note=entry.note,
                readings={
                    name_of(one): given
                    for one in run.specimens
                    if (given := entry.readings.get(str(one.pk)))
                },
            )
            for entry in run.standing_entries
        ],
        photos=[
            photo
            for mount in run.mounts.all()
            if run.log.fracture_of(str(mount.specimen_id))
            for photo in _photos(
                Attachment.objects.filter(owner=mount.reference), name_of(mount.specimen)
            )
        ],
    )


def _equipment(equipment: Equipment, days: set[date]) -> snapshot.EquipmentSnapshot:
    in_force = dict.fromkeys(filter(None, map(equipment.certificate_on, sorted(days))))
    return snapshot.EquipmentSnapshot(
        is_rig=equipment.is_rig,
        name=equipment.name,
        model=equipment.model,
        serial_number=equipment.serial_number,
        inventory_number=equipment.inventory_number,
        ranges=equipment.spans,
        certificates=[
            snapshot.CertificateSnapshot.model_validate(certificate, from_attributes=True)
            for certificate in in_force
        ],
    )
