"""An S3 bucket that fails as a disk does: with `OSError`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage


@contextmanager
def _failing_as_a_disk() -> Iterator[None]:
    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        raise OSError(f"The file store does not answer as it should: {error}") from error


def _checksums(variable: str) -> str:
    """Several stores refuse boto3's default checksums. Ressora keeps a SHA-256 of each file."""
    return os.environ.get(variable) or "when_required"


class BucketStorage(S3Storage):
    file_overwrite = False
    client_config = Config(
        # Somebody is waiting for each file, so a dead store must fail soon.
        connect_timeout=3,
        read_timeout=10,
        retries={"total_max_attempts": 2},
        request_checksum_calculation=_checksums("AWS_REQUEST_CHECKSUM_CALCULATION"),
        response_checksum_validation=_checksums("AWS_RESPONSE_CHECKSUM_VALIDATION"),
    )
    # A long record goes to a temporary file rather than into memory.
    max_memory_size = 32 * 2**20

    @_failing_as_a_disk()
    def _open(self, name: str, mode: str = "rb") -> Any:
        file = super()._open(name, mode)
        # Download now. Otherwise the first read would, and would raise boto3's own errors.
        file.open()
        return file

    _save = _failing_as_a_disk()(S3Storage._save)
    delete = _failing_as_a_disk()(S3Storage.delete)
    exists = _failing_as_a_disk()(S3Storage.exists)
    listdir = _failing_as_a_disk()(S3Storage.listdir)
    size = _failing_as_a_disk()(S3Storage.size)
