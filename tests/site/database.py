"""A database of the test's own, read and obstructed from outside the application."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg

from lims.trail.writing import WRITER_LOCK
from tests.system.server import wait_for


def _administer(statement):
    with psycopg.connect(os.environ["TEST_DATABASE_URL"], autocommit=True) as connection:
        connection.execute(statement)


class Database:
    def __init__(self, template="template0"):
        self.name = f"ressora_site_{secrets.token_hex(6)}"
        self.url = urlsplit(os.environ["TEST_DATABASE_URL"])._replace(path=f"/{self.name}").geturl()
        _administer(f"CREATE DATABASE {self.name} TEMPLATE {template}")

    def drop(self):
        _administer(f"DROP DATABASE {self.name}")

    def rows(self, query, *values):
        with psycopg.connect(self.url) as connection:
            return connection.execute(query, values).fetchall()

    def column(self, query, *values):
        return [value for (value,) in self.rows(query, *values)]

    def value(self, query, *values):
        (value,) = self.column(query, *values)
        return value

    @contextmanager
    def _holding(self, statement):
        with psycopg.connect(self.url) as connection:
            connection.execute(statement)
            yield

    def stalling(self, table):
        """Stop whoever writes to this table at that very point of their transaction."""
        return self._holding(f"LOCK TABLE {table} IN SHARE MODE")

    def stalling_writers(self):
        """Stop every service at its start."""
        return self._holding(f"SELECT pg_advisory_xact_lock({WRITER_LOCK})")

    def wait_for_stalled(self, count=1):
        query = """SELECT count(*) FROM pg_stat_activity
                   WHERE datname = current_database() AND wait_event_type = 'Lock'"""
        wait_for(lambda: self.value(query) >= count, f"{count} to be stalled")

    def claimed_jobs(self):
        return self.value(
            """SELECT count(*) FROM pg_locks JOIN pg_database ON database = pg_database.oid
               WHERE datname = current_database() AND locktype = 'advisory' AND objsubid = 2"""
        )
