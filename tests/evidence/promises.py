"""What must hold after any work at all. It reads the records, and never asks `standing_of`."""

from campaigns.models import Campaign, Measurement, RunEntry
from campaigns.review.equipment_used import uncertified
from campaigns.state.progress import Progress
from protocols.models import Protocol
from protocols.services.flags import flags_of
from specimens.models import Batch, Damage


def accepted_batches_stand_on_sound_evidence():
    for batch in Batch.objects.filter(status="accepted"):
        basis = batch.decisions.first().campaign
        protocol = basis.protocols.get(status="issued", lead=None, release=None)
        contents = protocol.snapshot.contents
        assert protocol.verdict == "pass"
        assert (contents.subject.heat, contents.subject.batch) == (batch.heat, batch.number)
        assert not uncertified(Progress(basis))
        assert set(contents.subject.serials) <= set(
            batch.specimens.values_list("serial", flat=True)
        )
        for campaign in batch.campaigns.exclude(status="withdrawn"):
            verdict = Progress(campaign).verdict
            assert verdict != "fail" or campaign.status == "cancelled"
            assert (campaign.status, verdict) != ("cancelled", "retest")
        grains = Measurement.objects.filter(step="grain_size", shared_from=None)
        latest = {one.campaign: one.readings["grain_size"] for one in grains}
        assert all(size != "5" for one, size in latest.items() if one.status != "withdrawn")


def unfit_pieces(batch):
    """Return the serials that are known to be unfit, and how many more were removed unnamed."""
    damaged = Damage.objects.filter(specimen__batch=batch, is_struck=False)
    broken = RunEntry.objects.filter(specimen__batch=batch, is_struck=False)
    serials, removed = {one.specimen.serial for one in (*damaged, *broken)}, 0
    for campaign in batch.campaigns.all():
        for task in Progress(campaign).tasks:
            removed += int(task.readings.get("removed", 0))
            if task.specimen and task.verdict == "fail":
                serials.add(task.serial)
    return serials, removed


def no_document_ships_more_than_is_fit(known):
    """A document may be overtaken by events, but only after it is signed, and then it says so."""
    for document in Protocol.objects.filter(status="issued").exclude(release=None):
        release, batch = document.snapshot.release, document.campaign.batch
        serials, removed = unfit_pieces(batch)
        is_true = serials <= set(release.spent) and release.fit <= max(
            batch.size - len(serials) - removed, 0
        )
        assert batch.status == "accepted"
        assert is_true or (document.pk in known and flags_of(document))
        protocol = Protocol.objects.get(number=release.protocol, status="issued")
        assert document.snapshot.contents.subject == protocol.snapshot.contents.subject


def no_issued_file_has_changed(known):
    for protocol in Protocol.objects.exclude(issued_at=None).select_related("file"):
        issued = protocol.file.sha256, protocol.data
        assert known.setdefault(protocol.pk, issued) == issued


def nobody_has_approved_their_own_work():
    for protocol in Protocol.objects.prefetch_related("signatures__key__owner"):
        approvers = [one.key.owner for one in protocol.signatures.all() if one.role != "technician"]
        assert len(approvers) == len(set(approvers))
        assert not {one.full_name for one in approvers} & set(protocol.snapshot.contents.testers)


def unfinished():
    return list(Campaign.objects.filter(status__in=Campaign.UNFINISHED))
