import os
from contextlib import ExitStack
from itertools import count
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

from tests.lims.backup.sites import Site

AWKWARD_VALUES = r"""
from lims import data_folder
from lims.models import Draft, PendingFile, RememberedChoices
from lims.services.files import store_bytes
from lims.trail.writing import sole_writer
user = lab.people["technician"]
with sole_writer():
    store_bytes(user, "scan.bin", bytes(range(256)) * 1000)
Draft.objects.create(user=user, key="form", query='a\tb\r\n\\N "пружина" 弹簧 \u2028')
PendingFile.objects.create(user=user, name="export.bin", content=bytes(range(256)))
RememberedChoices.objects.create(key="press", answers={"ход": [0.1 + 0.2, 2**70, 1e-300, None]})
data_folder.secret("secret_key"), data_folder.secret("authority_passphrase")
"""


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """A small laboratory on SQLite, which no test changes."""
    site = Site(tmp_path_factory.mktemp("original"))
    site.found(AWKWARD_VALUES)
    return site


@pytest.fixture(scope="session")
def archive(original):
    return original.back_up()


@pytest.fixture
def new_site(tmp_path):
    """Make an empty data folder, with an empty database of either kind."""
    numbers = count()

    def new_database():
        if not (server := os.environ.get("TEST_DATABASE_URL")):
            pytest.skip("TEST_DATABASE_URL names no PostgreSQL server")
        name = f"ressora_test_{uuid4().hex}"
        connection = afterwards.enter_context(psycopg.connect(server, autocommit=True))
        connection.execute(f"CREATE DATABASE {name}")
        afterwards.callback(connection.execute, f"DROP DATABASE {name} WITH (FORCE)")
        return urlsplit(server)._replace(path=f"/{name}").geturl()

    def new_site(database="sqlite", **environment):
        url = new_database() if database == "postgresql" else ""
        site = Site(tmp_path / f"site-{next(numbers)}", DATABASE_URL=url, **environment)
        afterwards.callback(site.kill)
        return site

    with ExitStack() as afterwards:
        yield new_site
