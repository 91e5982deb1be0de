"""What must hold after any fault."""

from hashlib import sha256

from django.apps import apps

from lims.models import Job
from tests.system.server import wait_for

JOB_STATES = " UNION ALL ".join(
    f"SELECT '{model._meta.label_lower}:' || id, state FROM {model._meta.db_table}"
    for model in apps.get_models()
    if issubclass(model, Job)
)


def waiting_jobs(site):
    return [job for job, state in site.database.rows(JOB_STATES) if state == "pending"]


def wait_for_jobs(site):
    # Each look opens a connection, which costs the database a process.
    wait_for(lambda: not waiting_jobs(site), "the jobs", every_s=0.2)


def assert_nothing_is_lost(site):
    wait_for_jobs(site)
    _each_acknowledged_reading_is_there_once(site)
    _each_job_finished_once(site.database)
    _no_number_is_doubled_or_skipped(site.database)
    _each_document_is_served_whole(site)
    audit = site.run("audit", "verify")
    assert audit.returncode == 0, audit.stdout + audit.stderr


def _each_acknowledged_reading_is_there_once(site):
    stored = site.database.rows(
        """SELECT campaign_id, (readings ->> 'illuminance_lx')::numeric
           FROM campaigns_measurement WHERE campaign_id = ANY(%s)""",
        [campaign for campaign, _ in site.acknowledged],
    )
    assert [reading for reading in site.acknowledged if stored.count(reading) != 1] == []


def _each_job_finished_once(database):
    jobs = dict(database.rows(JOB_STATES))
    finishes = database.column(
        "SELECT record FROM lims_trailentry WHERE changes -> 'state' ->> 1 = 'done'"
    )
    assert set(jobs.values()) == {"done"}
    assert sorted(finishes) == sorted(jobs)


def _no_number_is_doubled_or_skipped(database):
    numbers = "array_agg(sequence ORDER BY sequence) FROM protocols_protocol WHERE amendment = 0"
    amendments = "array_agg(amendment + 1 ORDER BY amendment) FROM protocols_protocol"
    for query in (f"{numbers} GROUP BY year", f"{amendments} GROUP BY year, sequence"):
        for drawn in database.column(f"SELECT {query}"):
            assert drawn == list(range(1, len(drawn) + 1))


def _each_document_is_served_whole(site):
    auditor = site.person("auditor")
    documents = site.database.rows(
        """SELECT protocol.id, sha256 FROM protocols_protocol protocol
           LEFT JOIN lims_storedfile file ON file.id = file_id"""
    )
    for key, digest in documents:
        pdf = auditor.get(f"/protocols/{key}/pdf/").content
        assert pdf.startswith(b"%PDF-")
        assert pdf.rstrip().endswith(b"%%EOF")
        assert sha256(pdf).hexdigest() == digest
