"""The services of docker-compose.yml, each run by its own command as a plain process."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import yaml
from redis import Redis, RedisError

from scripts.with_postgresql import free_port
from tests.site.people import Person
from tests.system.server import PATIENCE_S, ROOT, Server, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PROGRAMS = {"ressora": [sys.executable, ROOT / "manage.py"], "python": [sys.executable]}
SECRETS = {"RESSORA_SECRET_KEY": "for tests " * 6, "RESSORA_AUTHORITY_PASSPHRASE": "for tests"}


def _here(command):
    program, *arguments = command
    return [*PROGRAMS.get(program, [program]), *arguments]


class Site(Server):
    def __init__(self, folder, database, **environment):
        self.database, self.port, self.redis_port = database, free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.redis_url = f"redis://127.0.0.1:{self.redis_port}"
        self.redis = Redis.from_url(self.redis_url)
        self.files = folder / "files"
        self.processes, self.acknowledged = {}, []
        own = {
            "DATABASE_URL": database.url,
            "REDIS_URL": self.redis_url,
            "RESSORA_URL": self.url,
            "RESSORA_FILES": str(self.files),
        }
        super().__init__(folder, **SECRETS | own | environment)

    def start(self, *names):
        """A name is a service's, with `#2` after it for a second one."""
        extra = {
            "web": ["--host", "127.0.0.1", "--port", str(self.port)],
            "redis": ["--bind", "127.0.0.1", "--port", str(self.redis_port)],
            "scheduler": ["--every", "1"],
        }
        for name in names:
            service = name.partition("#")[0]
            self.launch(name, SERVICES[service]["command"] + extra.get(service, []))
        for name in names:
            self.wait_until_ready(name)
        return self

    def launch(self, name, command):
        # Like processes on different hosts, they have no data folder in common.
        environment = self.options["env"] | {"RESSORA_DATA": str(self.folder / name)}
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                _here(command),
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env=environment,
                start_new_session=True,
            )

    def wait_until_ready(self, name):
        def is_ready():
            assert self.processes[name].poll() is None, self.log(name)
            if name == "redis":
                with suppress(RedisError):
                    return self.redis.ping()
                return False
            return name != "web" or self.is_healthy()

        wait_for(is_ready, name)

    def wait_for_idle_workers(self, count):
        def idle():
            return [client for client in self.redis.client_list() if client["cmd"] == "brpop"]

        wait_for(lambda: len(idle()) >= count, "the workers")

    def passes_health_check(self, name):
        _, *command = SERVICES[name]["healthcheck"]["test"]
        command = _here([part.replace(":8000", f":{self.port}") for part in command])
        return subprocess.run(command, timeout=PATIENCE_S, **self.options).returncode == 0

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def signal(self, name, number):
        os.killpg(self.processes[name].pid, number)

    def stop(self, name):
        """As a container is stopped. Return the exit code."""
        process = self.processes.pop(name)
        process.terminate()
        return process.wait(PATIENCE_S)

    def kill(self, *names):
        for name in names or list(self.processes):
            with suppress(ProcessLookupError):
                self.signal(name, signal.SIGKILL)
            self.processes.pop(name).wait()

    def person(self, username):
        return Person(self).sign_in(username)
