"""Writing a file's bytes, which is slow, before the transaction that saves its record."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from hashlib import sha256
from io import BytesIO
from secrets import token_hex

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from PIL import Image

from lims.models import StoredFile

IMAGE_FORMATS = ("JPEG", "PNG", "WEBP")
OPAQUE = "application/octet-stream"
PDF = "application/pdf"

Upload = UploadedFile[bytes]

_written: ContextVar[dict[Upload, StoredFile]] = ContextVar("written")


def content_type_of(content: bytes) -> str:
    """Detect the type from the bytes, so that browsers show only real pictures and PDFs."""
    if content.startswith(b"%PDF-"):
        return PDF
    try:
        with Image.open(BytesIO(content), formats=IMAGE_FORMATS) as image:
            image.load()
            # Phones write JPEG files that Pillow names MPO.
            return "image/jpeg" if image.format == "MPO" else Image.MIME[image.format or ""]
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return OPAQUE


def write_bytes(name: str, content: bytes) -> StoredFile:
    """Write the bytes, and return their record for the caller to save."""
    digest = sha256(content).hexdigest()
    return StoredFile(
        name=name[-200:],
        content_type=content_type_of(content),
        size_bytes=len(content),
        sha256=digest,
        # No other record has this path, so a file that is never recorded can be deleted.
        path=default_storage.save(f"{digest[:2]}/{digest}_{token_hex(4)}", ContentFile(content)),
    )


def written(upload: Upload) -> StoredFile:
    """Return an unsaved record of the upload. Its bytes are written now, unless they were ahead."""
    if (file := _written.get({}).get(upload)) and not file.pk:
        return file
    upload.seek(0)
    content = upload.read()
    upload.seek(0)
    return write_bytes(upload.name or "file", content)


@contextmanager
def writing_ahead(uploads: Iterable[Upload]) -> Iterator[None]:
    """Write the uploads now. Afterwards, delete those that the block did not record."""
    outer = _written.get({})
    own: dict[Upload, StoredFile] = {}
    try:
        for upload in uploads:
            if upload not in outer and upload not in own:
                own[upload] = written(upload)
        token = _written.set(outer | own)
        try:
            yield
        finally:
            _written.reset(token)
    finally:
        for file in own.values():
            if not file.pk:
                with suppress(OSError):
                    default_storage.delete(file.path)
