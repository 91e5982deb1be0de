import resource
import sys

import pytest

from tests.site.invariants import assert_nothing_is_lost, wait_for_jobs

pytestmark = pytest.mark.services

ROOM_BYTES = 16_000


@pytest.mark.skipif(sys.platform != "linux", reason="It limits a process that is already running.")
def test_a_disk_that_fills_in_mid_write_leaves_no_half_document(site, seeded):
    # Python would cut its own cached bytecode short too, and never notice.
    site.options["env"]["PYTHONDONTWRITEBYTECODE"] = "1"
    site.start("redis", "web", "quick-worker")
    technician, worker = site.person("technician"), site.processes["quick-worker"].pid
    # The first document fills the caches of fonts, which must not be cut short either.
    technician.submit(seeded.finished[0])
    wait_for_jobs(site)
    files_before = set(site.files.glob("*/*"))

    usual = resource.prlimit(worker, resource.RLIMIT_FSIZE)
    resource.prlimit(worker, resource.RLIMIT_FSIZE, (ROOM_BYTES, usual[1]))
    protocol = technician.submit(seeded.finished[1])
    technician.save_reading(seeded.fresh[0])
    wait_for_jobs(site)

    page = technician.page(protocol)
    assert "File too large" in page.text
    assert technician.get(f"{protocol}pdf/").status_code == 404
    assert set(site.files.glob("*/*")) == files_before

    resource.prlimit(worker, resource.RLIMIT_FSIZE, usual)
    failed = site.database.value("SELECT id FROM protocols_protocol WHERE state = 'failed'")
    retry = f"/jobs/protocols.protocol:{failed}/retry/"
    assert technician.request("POST", retry, data=page.fields).is_redirect
    assert_nothing_is_lost(site)


def test_nothing_is_served_or_signed_from_a_store_that_is_away_or_damaged(site, seeded):
    site.start("redis", "web", "quick-worker")
    technician, manager = site.person("technician"), site.person("manager")
    protocol = f"/protocols/{seeded.awaiting_manager}/"
    sign = manager.fill(protocol, password="demo")

    def assert_is_refused():
        assert manager.get(f"{protocol}pdf/").status_code == 500
        assert sign().status_code == 500
        assert site.database.column("SELECT role FROM protocols_signature") == ["technician"]

    away = site.files.rename(site.folder / "away")
    site.files.touch()
    assert_is_refused()
    technician.save_reading(seeded.fresh[0])
    site.files.unlink()
    away.rename(site.files)

    # Cut back to where the first signature begins, it is still a well-formed PDF.
    unsigned, signed = (
        site.files / path
        for path in site.database.column("SELECT path FROM lims_storedfile ORDER BY id")
    )
    whole = signed.read_bytes()
    signed.write_bytes(whole[: unsigned.stat().st_size])
    assert_is_refused()
    signed.write_bytes(whole)

    assert sign().is_redirect
    assert_nothing_is_lost(site)
