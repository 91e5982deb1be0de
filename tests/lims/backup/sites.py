"""Laboratories on either database, and what their archives hold."""

import json
from contextlib import suppress
from hashlib import sha256
from zipfile import ZipFile

import pytest

from tests.system.server import ROOT, Server

EITHER_DATABASE = [
    pytest.param("sqlite", marks=pytest.mark.slow),
    pytest.param("postgresql", marks=pytest.mark.services),
]


class Site(Server):
    def __init__(self, folder, **environment):
        folder.mkdir(exist_ok=True)
        super().__init__(folder, PYTHONPATH=str(ROOT), **environment)
        self.data, self.environment = folder / "data", environment

    def given(self, **environment):
        return Site(self.folder, **self.environment | environment)

    def succeed(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def refuse(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 1, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        return done.stderr

    def back_up(self, name="laboratory.zip"):
        self.succeed("backup", name)
        return self.folder / name

    def tables(self):
        code = "from django.db import connection; print(*connection.introspection.table_names())"
        return self.shell(code).split()

    def kept(self):
        """The files in the data folder, but for the database's own."""
        files = (path for path in self.data.rglob("*") if path.is_file())
        return {
            path.relative_to(self.data).as_posix(): path.read_bytes()
            for path in files
            if ".sqlite3" not in path.name
        }


def members(archive):
    with ZipFile(archive) as container:
        return {name: container.read(name) for name in container.namelist()}


def rows(archive, table):
    return [json.loads(line) for line in members(archive)[f"tables/{table}.jsonl"].splitlines()]


def values(archive):
    """Every row, with its JSON read: PostgreSQL keeps keys in an order of its own."""

    def read(value):
        if isinstance(value, str) and value.startswith(("{", "[")):
            with suppress(ValueError):
                return json.loads(value)
        return value

    return {
        table: [{key: read(value) for key, value in row.items()} for row in rows(archive, table)]
        for table in json.loads(members(archive)["manifest.json"])["tables"]
    }


def repack(content, path, *, hash_again=True):
    if hash_again:
        hashed = {name: data for name, data in content.items() if name != "SHA256SUMS"}
        lines = (f"{sha256(data).hexdigest()}  {name}\n" for name, data in hashed.items())
        content = hashed | {"SHA256SUMS": "".join(lines)}
    with ZipFile(path, "w") as container:
        for name, data in content.items():
            container.writestr(name, data)
    return path
