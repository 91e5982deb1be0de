"""A batch's whole record as one ZIP, which can be checked without this server."""

import csv
import json
from collections.abc import Iterable, Iterator
from hashlib import sha256
from io import BytesIO, StringIO
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import F
from django.utils.text import slugify

from campaigns.models import Campaign, Mount
from campaigns.review.equipment_used import certificates_used
from campaigns.state.progress import Progress
from lims import exports
from lims.models import Attachment, StoredFile, TrailEntry
from overview import readings
from protocols.models import Protocol, trusted_certificates
from specimens.models import Batch

CHUNK_BYTES = 2**20
CERTIFICATE_FIELDS = ("equipment", "kind", "number", "issuer", "issued_on", "valid_until")

Member = tuple[str, Iterable[bytes]]


def zipped(batch: Batch) -> IO[bytes]:
    content, sums = TemporaryFile(), []  # noqa: SIM115 (the response closes it)
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, chunks in _members(batch):
            digest = sha256()
            with archive.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
            sums.append(f"{digest.hexdigest()}  {name}\n")
        archive.writestr("SHA256SUMS", "".join(sums))
    content.seek(0)
    return content


def _members(batch: Batch) -> Iterator[Member]:
    campaigns = list(batch.campaigns.order_by("pk"))
    issued = Protocol.objects.filter(campaign__batch=batch, status__in=Protocol.EVER_ISSUED)
    protocols = {one: one.file for one in issued.defer("data").order_by("pk") if one.file}
    for protocol, file in protocols.items():
        for delivered in (file, *protocol.detached_signatures):
            yield f"protocols/{delivered.name}", _intact(delivered)
    listed = [(one.number, one.kind, one.status, one.verdict) for one in protocols]
    yield "protocols/register.csv", _table(("number", "kind", "status", "verdict"), listed)
    if trusted := trusted_certificates():
        yield "ressora-authority.pem", [trusted.encode()]
    for campaign in campaigns:
        workbook = BytesIO()
        exports.FORMATS["xlsx"].write(workbook, readings.headings(), readings.sheets(campaign))
        yield f"readings/campaign-{campaign.pk}.xlsx", [workbook.getvalue()]
    subjects = _subjects(batch, campaigns)
    beside_their_pdfs = {protocol.reference for protocol in protocols}
    for file in _files(campaigns, [one for one in subjects if one not in beside_their_pdfs]):
        yield f"files/{_name(file)}", _intact(file)
    yield from _certificates(campaigns)
    entries = TrailEntry.objects.filter(subject__in=subjects).order_by("number")
    rows = entries.annotate(actor_name=F("actor__full_name")).values().iterator()
    lines = (json.dumps(row, default=str, ensure_ascii=False) for row in rows)
    yield "trail.jsonl", (f"{line}\n".encode() for line in lines)


def _subjects(batch: Batch, campaigns: list[Campaign]) -> list[str]:
    parts = [
        part
        for campaign in campaigns
        for part in (*campaign.runs.all(), *campaign.protocols.only("pk"))
    ]
    mounts = Mount.objects.filter(run__campaign__batch=batch)
    records = (batch.product, batch, *batch.specimens.only("pk"), *campaigns, *parts, *mounts)
    drawings = {campaign.revision for campaign in campaigns}
    requests = {campaign.request for campaign in campaigns if campaign.request}
    return [record.reference for own in (records, drawings, requests) for record in own]


def _files(campaigns: list[Campaign], subjects: list[str]) -> list[StoredFile]:
    measurements = [one for campaign in campaigns for one in campaign.measurements.all()]
    owners = [*subjects, *((one.shared_from or one).reference for one in measurements)]
    attached = Attachment.objects.filter(owner__in=owners).select_related("file")
    recordings = (
        one
        for campaign in campaigns
        for one in campaign.recordings.filter(file__is_withdrawn=False)
    )
    reports = (one.outside for one in measurements if one.outside)
    return list(dict.fromkeys(one.file for own in (attached, recordings, reports) for one in own))


def _certificates(campaigns: list[Campaign]) -> Iterator[Member]:
    used = (one for campaign in campaigns for one in certificates_used(Progress(campaign)))
    listed = []
    for one in dict.fromkeys(used):
        scan = f"certificates/{_name(one.scan)}" if one.scan else None
        details = {name: str(getattr(one, name)) for name in CERTIFICATE_FIELDS}
        listed.append({**details, "scan": scan})
        if scan and one.scan:
            yield scan, _intact(one.scan)
    yield "certificates/index.json", [json.dumps(listed, indent=1, ensure_ascii=False).encode()]


def _name(file: StoredFile) -> str:
    """Make a file name that a user chose safe to unpack."""
    parts = (slugify(part, allow_unicode=True)[:60] for part in file.name.rsplit(".", 1))
    return f"{file.pk}-{'.'.join(parts)}"


def _intact(file: StoredFile) -> Iterator[bytes]:
    digest = sha256()
    with file.open() as content:
        while chunk := content.read(CHUNK_BYTES):
            digest.update(chunk)
            yield chunk
    if digest.hexdigest() != file.sha256:
        raise OSError(f"File {file.path} ({file.name}) was altered.")


def _table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> list[bytes]:
    text = StringIO()
    csv.writer(text).writerows([heads, *rows])
    return [text.getvalue().encode()]
