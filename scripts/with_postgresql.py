"""Run a command with TEST_DATABASE_URL naming a PostgreSQL server where it may make databases.

That is the one already named, or else this machine's own, or else a private one that lasts as
long as the command. Tests that need Redis start their own, since they stop and flush it.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from scripts.system_packages import find_postgresql

LOCAL_URL = "postgresql://postgres@127.0.0.1:5432/postgres"
LOCALE = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def running_server():
    if named := os.environ.get("TEST_DATABASE_URL"):
        return named
    try:
        psycopg.connect(LOCAL_URL, connect_timeout=3).close()
    except psycopg.OperationalError:
        return None
    return LOCAL_URL


@contextmanager
def private_server():
    programs, port, password = find_postgresql(), free_port(), secrets.token_hex(16)
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with TemporaryDirectory(prefix="ressora-postgresql-") as folder:

        def run(program, *arguments):
            command = [programs / program, "--pgdata=data", *arguments]
            subprocess.run(command, cwd=folder, user=user, stdout=subprocess.DEVNULL, check=True)

        Path(folder, "password").write_text(password)
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "password"), user)
        access = ("--username=postgres", "--pwfile=password", "--auth=scram-sha-256")
        run("initdb", *access, f"--locale={LOCALE}", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -k {folder} -c fsync=off"
        run("pg_ctl", "start", "--log=log", f"--options={options}")
        try:
            yield f"postgresql://postgres:{password}@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def main(command):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    running = running_server()
    with nullcontext(running) if running else private_server() as url:
        return subprocess.call(command, env=os.environ | {"TEST_DATABASE_URL": url})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
