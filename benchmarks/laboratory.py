"""A large made-up laboratory, and what the benchmarks of its pages and servers share."""

import os
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from statistics import quantiles
from urllib.parse import urlsplit

import psycopg

SPECIMENS_IN_A_BATCH = 100
FIRST_KEY = 10**7


def p95_ms(action: Callable[[], object], times: int = 40) -> float:
    action()
    return percentile_95([seconds_for(action) for _ in range(times)]) * 1000


def percentile_95(samples: list[float]) -> float:
    return quantiles(samples, n=20, method="inclusive")[-1]


def seconds_for(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def report(what: str, *figures: str) -> None:
    sys.stdout.write(f"{what:<52}{''.join(f'{figure:>16}' for figure in figures)}\n")
    sys.stdout.flush()


@contextmanager
def own_database() -> Iterator[None]:
    """Set Django up on a new database of the server that TEST_DATABASE_URL names."""
    server, name = os.environ["TEST_DATABASE_URL"], f"ressora_bench_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(server, autocommit=True) as admin, tempfile.TemporaryDirectory() as data:
        admin.execute(f"CREATE DATABASE {name}")
        os.environ["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        os.environ |= {"RESSORA_DATA": data, "DJANGO_SETTINGS_MODULE": "benchmarks.settings"}
        try:
            import django
            from django.core.management import call_command

            django.setup()
            call_command("migrate", verbosity=0, skip_checks=True)
            yield
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


def _copy(table: str, numbers: str, where: str = "id = 1", **changed: str) -> None:
    """Repeat the table's first row once for each `n` of the series."""
    from django.db import connection

    with connection.cursor() as cursor:
        described = connection.introspection.get_table_description(cursor, table)
        names = [column.name for column in described if column.name != "id" or "id" in changed]
        values = ", ".join(changed.get(name, f'"{name}"') for name in names)
        columns = ", ".join(f'"{name}"' for name in names)
        cursor.execute(
            f"INSERT INTO {table} ({columns}) SELECT {values} "
            f"FROM (SELECT * FROM {table} WHERE {where}) first, generate_series({numbers}) n"
        )


def grow(before: int, specimens: int) -> None:
    """Copy an issued campaign: a batch, its specimens, a campaign, a protocol and a trail.

    The copies are made in SQL, so their trail does not verify. Pages do not look at that.
    """
    size = SPECIMENS_IN_A_BATCH
    batches, pieces = f"{before // size}, {specimens // size - 1}", f"{before}, {specimens - 1}"
    key = f"{FIRST_KEY} + n"
    _copy("specimens_batch", batches, id=key, number="'P-' || n", heat="'H' || n / 3")
    _copy(
        "specimens_specimen",
        pieces,
        id=key,
        batch_id=f"{FIRST_KEY} + n / {size}",
        serial="'S-' || n",
        folded_serial="'s-' || n",
    )
    _copy("campaigns_campaign", batches, id=key, batch_id=key)
    for place in (0, 1):
        _copy(
            "campaigns_member",
            batches,
            campaign_id=key,
            specimen_id=f"{FIRST_KEY} + n * {size} + {place}",
        )
    _copy(
        "protocols_protocol",
        batches,
        campaign_id=key,
        number="'2000-' || n",
        year="2000",
        sequence="n",
        verification_code="n",
    )
    _copy(
        "lims_trailentry",
        pieces,
        "number = 1",
        number=key,
        hash="md5(n::text)",
        record=f"'specimens.specimen:' || {key}",
        subject=f"'specimens.specimen:' || {key}",
    )
    _settle()


def pile_up(protocol: int, campaign: int, copies: int) -> None:
    """Copy a document that is being signed, with its campaign and its signatures."""
    numbers, key = f"1, {copies}", f"{FIRST_KEY} - n"
    _copy("campaigns_campaign", numbers, f"id = {campaign}", id=key)
    _copy("campaigns_submission", numbers, f"campaign_id = {campaign}", campaign_id=key)
    _copy(
        "protocols_protocol",
        numbers,
        f"id = {protocol}",
        id=key,
        campaign_id=key,
        number="'1999-' || n",
        year="1999",
        sequence="n",
        verification_code="'waiting' || n",
    )
    _copy("protocols_signature", numbers, f"protocol_id = {protocol}", protocol_id=key)
    _settle()


def _settle() -> None:
    """Do what a running site would have done by now, since the copies went past the trail."""
    from django.db import connection

    from lims.trail import extracts

    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    extracts.forget_all(connection.alias)
    extracts.refresh_all()
