from botocore.config import Config
from storages.backends.s3 import S3Storage


class BucketStorage(S3Storage):
    file_overwrite = False
    # Most files are written under the writer's lock, so a dead store must fail soon.
    client_config = Config(connect_timeout=3, read_timeout=10, retries={"total_max_attempts": 2})
    # A long record goes to a temporary file rather than into memory.
    max_memory_size = 32 * 2**20
