import re
import shutil
from pathlib import Path

import pytest

from tests.lims.backup.later import LATER
from tests.lims.backup.sites import EITHER_DATABASE, rows


@pytest.mark.parametrize("database", EITHER_DATABASE)
def test_a_later_release_restores_an_archive_and_migrates_it(archive, new_site, database):
    site = new_site(database, **LATER)
    site.succeed("restore", archive)

    (old,), (kept, added) = rows(archive, "lims_draft"), rows(site.back_up(), "lims_draft")
    assert (kept["typed"], kept["saved_at"], kept["visits"]) == (old["query"], old["saved_at"], 7)
    assert (added["typed"], added["id"]) == (old["query"].upper(), old["id"] + 1)
    assert "agree" in site.succeed("audit", "verify")

    earlier = site.given(DJANGO_SETTINGS_MODULE="lims.settings")
    assert "later release" in earlier.refuse("backup", "partial.zip")
    assert "later release" in new_site().refuse("restore", site.folder / "laboratory.zip")


@pytest.mark.slow
def test_a_later_release_backs_up_a_database_that_it_has_not_migrated(original, archive, new_site):
    site = new_site(**LATER)
    shutil.copytree(original.data, site.data)

    assert rows(site.back_up(), "lims_draft") == rows(archive, "lims_draft")


@pytest.mark.slow
def test_serve_copies_the_database_before_it_migrates(original, new_site):
    site, earlier = new_site(**LATER), new_site()
    shutil.copytree(original.data, site.data)
    site.start().kill()

    copy = Path(re.search("backed up before migrating: (.+)", site.output)[1])
    assert list((site.data / "backups").iterdir()) == [copy]
    assert copy.stat().st_mode & 0o077 == 0

    earlier.data.mkdir()
    shutil.copy(copy, earlier.data / "ressora.sqlite3")
    assert earlier.shell("from lims.models import Draft; print(Draft.objects.get().key)") == "form"


@pytest.mark.slow
def test_serve_copies_neither_a_new_database_nor_one_that_is_up_to_date(new_site):
    site = new_site()
    site.start().kill()
    site.start().kill()

    assert not (site.data / "backups").exists()


@pytest.mark.slow
def test_serve_does_not_migrate_what_it_cannot_copy(original, new_site):
    site = new_site(**LATER)
    shutil.copytree(original.data, site.data)
    (site.data / "backups").touch()

    assert "not migrated" in site.refuse("serve", "--port", "0")
    assert "later_gauge" not in site.tables()
