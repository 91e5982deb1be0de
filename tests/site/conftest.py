import json
import os
import shutil
from types import SimpleNamespace

import pytest

from tests.site.database import Database
from tests.site.processes import Site
from tests.system.server import ROOT

SEEDING = f"import sys; sys.path.insert(0, {str(ROOT)!r}); from tests.site import seed; seed.seed()"


@pytest.fixture(scope="session")
def postgresql():
    assert os.environ.get("TEST_DATABASE_URL"), "These tests are run by `make test-services`."


@pytest.fixture(scope="session")
def seeded(postgresql, tmp_path_factory):
    """Made once; each test gets a copy of its database and files."""
    database = Database()
    try:
        founder = Site(tmp_path_factory.mktemp("seed"), database, REDIS_URL="")
        keys = json.loads(founder.shell(SEEDING))
        yield SimpleNamespace(template=database.name, files=founder.files, **keys)
    finally:
        database.drop()


@pytest.fixture
def site(seeded, tmp_path):
    shutil.copytree(seeded.files, tmp_path / "files")
    yield from running(Site(tmp_path, Database(seeded.template)))


@pytest.fixture
def empty_site(postgresql, tmp_path):
    yield from running(Site(tmp_path, Database()))


def running(site):
    yield site
    site.kill()
    site.database.drop()
    # pytest shows these if the test has failed.
    for log in sorted(site.folder.glob("*.log")):
        print(f"--- {log.name}\n{log.read_text()}")
