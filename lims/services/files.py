from collections.abc import Iterable
from hashlib import sha256
from io import BytesIO

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from PIL import Image

from lims.models import Attachment, Record, Role, StoredFile, User
from lims.services import service
from lims.trail import writing as trail

IMAGE_FORMATS = ("JPEG", "PNG", "WEBP")
PDF = "application/pdf"


def content_type_of(content: bytes) -> str:
    """Judge by the bytes: a browser shows only what is truly a picture or a PDF."""
    if content.startswith(b"%PDF-"):
        return PDF
    try:
        with Image.open(BytesIO(content), formats=IMAGE_FORMATS) as image:
            image.load()
            # Phones write JPEG files that Pillow names MPO.
            return "image/jpeg" if image.format == "MPO" else Image.MIME[image.format or ""]
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return "application/octet-stream"


def store_bytes(actor: User | None, name: str, content: bytes) -> StoredFile:
    """Write the bytes before the row, so that no committed record lacks its file."""
    digest = sha256(content).hexdigest()
    file = StoredFile(
        name=name[-200:],
        content_type=content_type_of(content),
        size_bytes=len(content),
        sha256=digest,
        path=default_storage.save(f"{digest[:2]}/{digest}", ContentFile(content)),
    )
    return trail.create(actor, file)


def store(actor: User, upload: UploadedFile[bytes]) -> StoredFile:
    upload.seek(0)
    return store_bytes(actor, upload.name or "file", upload.read())


@service(Role.TECHNICIAN, Role.MANAGER)
def attach(
    actor: User, owner: Record, *, files: Iterable[UploadedFile[bytes]], caption: str = ""
) -> list[Attachment]:
    return [
        trail.create(
            actor,
            Attachment(
                owner=owner.reference, file=store(actor, upload), caption=caption, added_by=actor
            ),
        )
        for upload in files
    ]
