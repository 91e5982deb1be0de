"""A site whose commands are forked from one loaded process, so that a restart costs little."""

import errno
import json
import os
import signal
import socket
import subprocess
import sys
from typing import NamedTuple

from tests.site.processes import Site
from tests.system.server import ROOT, wait_for


class Forked(NamedTuple):
    """As much of `subprocess.Popen` as a site uses."""

    pid: int

    def poll(self):
        try:
            os.kill(self.pid, 0)
        except ProcessLookupError:
            return -signal.SIGKILL
        return None

    def wait(self):
        wait_for(self.poll, "a process to end")


class ForkingSite(Site):
    def __init__(self, folder, database):
        super().__init__(folder, database, PYTHONPATH=str(ROOT))
        command = [sys.executable, "-m", "tests.site.launcher"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.launcher = subprocess.Popen(command, **pipes, **self.options)

    def kill(self, *names):
        super().kill(*names)
        if "web" in names:
            # Gunicorn's workers hold the port for a moment after their parent has gone.
            wait_for(self._is_port_free, "the server's port")

    def _is_port_free(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == errno.ECONNREFUSED

    def launch(self, name, command):
        if command[0] != "ressora":
            super().launch(name, command)
            return
        log = self.folder / f"{name}.log"
        log.touch()
        print(json.dumps([command, str(log)]), file=self.launcher.stdin, flush=True)
        self.processes[name] = Forked(int(self.launcher.stdout.readline()))
