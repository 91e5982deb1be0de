from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.site.invariants import assert_nothing_is_lost, waiting_jobs
from tests.system.server import wait_for

pytestmark = pytest.mark.services


def test_a_document_outlives_workers_killed_while_rendering_and_while_storing_it(site, seeded):
    site.start("redis", "web", "quick-worker")
    technician = site.person("technician")
    technician.save_reading(seeded.fresh[0])
    wait_for(lambda: not waiting_jobs(site) and not site.database.claimed_jobs(), "a quiet site")

    with site.database.stalling("lims_storedfile"):
        protocol = technician.submit(seeded.finished[0])
        wait_for(site.database.claimed_jobs, "the rendering to begin")
        site.kill("quick-worker")
        assert technician.get(f"{protocol}pdf/").status_code == 404

        # The next one gets as far as writing the file, but not its record.
        site.start("quick-worker")
        site.database.wait_for_stalled()
        site.kill("quick-worker")
    assert technician.get(f"{protocol}pdf/").status_code == 404

    site.start("quick-worker", "scheduler")
    assert_nothing_is_lost(site)


def test_a_server_killed_in_mid_save_keeps_what_it_acknowledged_and_no_half(site, seeded):
    site.start("redis", "web", "quick-worker")
    technician = site.person("technician")

    def keep_saving(campaign):
        while True:
            technician.save_reading(campaign)

    def is_in_mid_save():
        """A reading has been inserted, and its entry in the trail has not."""
        return site.database.value(
            """SELECT count(*) FROM pg_locks JOIN pg_stat_activity USING (pid)
               WHERE datname = current_database() AND wait_event_type = 'Lock'
               AND relation = 'campaigns_measurement'::regclass AND mode = 'RowExclusiveLock'"""
        )

    with ThreadPoolExecutor(len(seeded.fresh)) as pool:
        typists = [pool.submit(keep_saving, campaign) for campaign in seeded.fresh]
        try:
            wait_for(lambda: len(site.acknowledged) >= 10, "some readings")
            site.stop("quick-worker")
            with site.database.stalling("lims_trailentry"):
                wait_for(is_in_mid_save, "a save to be half done")
                site.kill("web")
        finally:
            site.kill()
    assert all(isinstance(typist.exception(), requests.RequestException) for typist in typists)

    site.start("redis", "web", "quick-worker")
    for campaign in seeded.fresh:
        technician.save_reading(campaign)
    assert_nothing_is_lost(site)
