from collections.abc import Iterable, Sequence
from hashlib import sha256

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from lims.models import Attachment, Record, Role, StoredFile, User
from lims.services import announce, require_reason, service, who_can
from lims.services.uploads import OPAQUE, write_bytes, written
from lims.trail import writing as trail


def store_bytes(actor: User | None, name: str, content: bytes) -> StoredFile:
    """Write the bytes before the row, so that no committed record lacks its file."""
    return trail.create(actor, write_bytes(name, content))


def write_upload(upload: UploadedFile[bytes]) -> StoredFile:
    """Write a file of any size in pieces. The caller must save the returned record."""
    digest = sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    return StoredFile(
        name=(upload.name or "file")[-200:],
        content_type=OPAQUE,
        size_bytes=upload.size or 0,
        sha256=digest.hexdigest(),
        path=default_storage.save(f"{digest.hexdigest()[:2]}/{digest.hexdigest()}", upload),
    )


def read_intact(file: StoredFile) -> bytes:
    """Return the file's bytes if they match its hash. Damaged files are never served or signed."""
    content = file.read()
    if sha256(content).hexdigest() != file.sha256:
        raise OSError(f"File {file.path} ({file.name}) was altered.")
    return content


def store(actor: User, upload: UploadedFile[bytes]) -> StoredFile:
    return trail.create(actor, written(upload))


@service(Role.TECHNICIAN, Role.MANAGER)
def attach(
    actor: User, owner: Record, *, files: Iterable[UploadedFile[bytes]], caption: str = ""
) -> list[Attachment]:
    """Attach the files. One that is already attached under that name and caption stays single."""
    attached: list[Attachment] = []
    for upload in files:
        upload.seek(0)
        digest = sha256(upload.read()).hexdigest()
        details = {"owner": owner.reference, "caption": caption, "is_source": False}
        same = Attachment.objects.filter(**details, file__sha256=digest, file__name=upload.name)
        attached.append(
            same.exclude(pk__in=[one.pk for one in attached]).first()
            or trail.create(actor, Attachment(**details, file=store(actor, upload), added_by=actor))
        )
    return attached


def withdraw(actor: User, file: StoredFile, *, reason: str) -> None:
    """Stop giving the file to anybody. The trail keeps its name and its hash."""
    if file.is_withdrawn:
        raise ValidationError(_("This file has already been withdrawn."))
    require_reason(reason)
    trail.update(actor, file, reason=reason, is_withdrawn=True)


@service(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def withdraw_attachment(actor: User, attachment: Attachment, *, reason: str) -> Attachment:
    """Withdraw a wrong attachment from every record that has it."""
    if actor != attachment.added_by and not actor.holds(Role.MANAGER, Role.HEAD):
        message = _("A technician can withdraw only the files that they attached.")
        raise PermissionDenied(f"{message} {who_can(Role.MANAGER, Role.HEAD)}")
    withdraw(actor, attachment.file, reason=reason)
    for use in Attachment.objects.filter(file=attachment.file):
        trail.update(actor, use, reason=reason, is_withdrawn=True)
    attachment.refresh_from_db()
    return announce(actor, attachment)


def keep_sources(
    actor: User, owners: Sequence[Record], sources: Iterable[UploadedFile[bytes]]
) -> None:
    """Keep the original files that these records were read from."""
    for file in (store(actor, upload) for upload in sources):
        kept = [
            Attachment(owner=owner.reference, file=file, is_source=True, added_by=actor)
            for owner in owners
        ]
        trail.create_many(actor, kept)
