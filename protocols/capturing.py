"""Taking a snapshot of a campaign."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Q
from django.utils import timezone

from calculations.core.results import REJECTED
from campaigns import findings
from campaigns.models import Campaign, Member, Run
from campaigns.progress import Progress
from campaigns.slots import Slot
from campaigns.stock import unspent
from equipment.models import Equipment
from lims.models import Attachment, Laboratory, StoredFile
from lims.trail import writing as trail
from protocols import snapshot
from protocols.models import Protocol
from specimens.models import Batch


def capture(
    progress: Progress, protocol: Protocol, verification_url: str = ""
) -> snapshot.Snapshot:
    """For a draft, the protocol is an unsaved one without a number."""
    amends, release = protocol.amends, protocol.release
    campaign, laboratory = progress.campaign, Laboratory.objects.get()
    return snapshot.Snapshot(
        number=protocol.number,
        standard=campaign.revision.product.standard,
        programme=campaign.programme,
        programme_version=campaign.plan.version,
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
        amends=snapshot.Amendment(
            number=amends.number, reason=release.reason if release else campaign.amendment_reason
        )
        if amends
        else None,
        release=snapshot.Release(
            protocol=campaign.protocol_number,
            decided_at=release.decided_at,
            spent=_spent(campaign.batch),
        )
        if release
        else None,
        lead=protocol.lead.number if protocol.lead else "",
        signers=list(campaign.plan.document(protocol.document).signers),
        verification_url=verification_url,
        trail_head=snapshot.TrailHead(**trail.head()._asdict()),
    )


def _spent(batch: Batch) -> list[str]:
    taken = Member.objects.filter(specimen__batch=batch, is_dropped=False).filter(
        Q(outcome=REJECTED) | Q(campaign__status__in=Campaign.UNFINISHED)
    )
    whole = unspent(batch.product).filter(batch=batch).exclude(pk__in=taken.values("specimen"))
    spent = batch.specimens.exclude(pk__in=whole).order_by("pk")
    return list(spent.values_list("serial", flat=True))


def contents(progress: Progress) -> snapshot.Contents:
    campaign = progress.campaign
    batch, revision = campaign.batch, campaign.revision
    uses = findings.days_of_use(progress)
    return snapshot.Contents(
        subject=snapshot.Subject(
            designation=revision.product.designation,
            name=revision.product.name,
            revision=revision.label,
            drawing=revision.drawing,
            maker=batch.maker,
            maker_location=batch.maker_location,
            batch=batch.number,
            heat=batch.heat,
            batch_size=batch.size,
            made_on=batch.made_on,
            qc_document=batch.qc_document,
            qc_accepted_on=batch.qc_accepted_on,
            serials=[specimen.serial for specimen in progress.specimens],
        ),
        sampling=snapshot.Sampling(
            size=campaign.sample_size,
            retest_size=campaign.retest_size,
            agreement=campaign.agreement,
            draws=[
                snapshot.DrawRecord.model_validate(draw, from_attributes=True)
                for draw in campaign.draws.all()
            ],
            specimens={member.specimen.serial: member.standing for member in progress.members},
        ),
        basis=campaign.basis,
        steps=[_step(slot) for slot in progress.slots],
        runs=[_run(run) for run in progress.runs if run.log.entries],
        sources=_sources(progress),
        recordings=[one.summary for one in progress.recordings if one.counted],
        equipment=[_equipment(*use) for use in uses.items()],
        deviations=findings.deviations(progress),
        deviation_reason=campaign.deviation_reason,
        testers=[tester.full_name for tester in campaign.testers()],
        verdict=progress.verdict,
    )


def _step(slot: Slot) -> snapshot.StepRecord:
    measurement = None if slot.is_waived else slot.measurement
    calculation = slot.calculation if slot.result else None
    attached = list(measurement.files) if measurement and slot.step.files else []
    original = measurement.shared_from if measurement else None
    return snapshot.StepRecord(
        step=slot.step.key,
        serial=slot.serial,
        method=slot.step.method.key,
        method_version=calculation.method_version if calculation else slot.step.method.version,
        inputs=calculation.inputs if calculation else None,
        result=slot.result,
        measured_on=measurement.measured_on if measurement else None,
        measured_by=measurement.recorded_by.full_name if measurement else "",
        instruments=list(map(str, measurement.instruments.values())) if measurement else [],
        photos=_photos(attached, slot.serial),
        files=[
            snapshot.File(sha256=one.file.sha256, caption=str(one))
            for one in attached
            if not one.file.is_image
        ],
        shared_from=original.campaign.batch.number if original else "",
        is_waived=slot.is_waived,
    )


def _sources(progress: Progress) -> list[snapshot.Source]:
    slots = {
        version.reference: slot
        for slot in progress.slots
        for measurement in (() if slot.is_waived else slot.measurements)
        for version in [measurement.shared_from or measurement]
    }
    serials: dict[tuple[str, StoredFile], dict[str, None]] = defaultdict(dict)
    for one in Attachment.objects.filter(owner__in=slots, is_source=True).select_related("file"):
        slot = slots[one.owner]
        serials[slot.step.key, one.file][slot.serial] = None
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


def _run(run: Run) -> snapshot.RunRecord:
    return snapshot.RunRecord(
        step=run.step,
        rig=str(run.rig),
        drive=run.drive,
        serials=[specimen.serial for specimen in run.specimens],
        entries=[
            snapshot.EntryRecord(
                kind=entry.kind,
                at=entry.at,
                counter=entry.counter,
                frequency_hz=entry.as_logged().frequency_hz,
                serial=entry.specimen.serial if entry.specimen else "",
                fracture_kind=entry.fracture_kind,
                note=entry.note,
                readings={
                    one.serial: given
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
            for photo in _photos(Attachment.objects.filter(owner=mount.reference), str(mount))
        ],
    )


def _equipment(equipment: Equipment, days: set[date]) -> snapshot.EquipmentRecord:
    in_force = dict.fromkeys(filter(None, map(equipment.certificate_on, sorted(days))))
    return snapshot.EquipmentRecord(
        is_rig=equipment.is_rig,
        name=equipment.name,
        model=equipment.model,
        serial_number=equipment.serial_number,
        inventory_number=equipment.inventory_number,
        ranges=equipment.spans,
        certificates=[
            snapshot.CertificateRecord.model_validate(certificate, from_attributes=True)
            for certificate in in_force
        ],
    )
