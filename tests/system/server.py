"""A real `ressora serve`, in a process and a data folder of its own."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from urllib.request import Request, urlopen

from django.conf import settings

ROOT = Path(__file__).parents[2]
PATIENCE_S = 180

# The demo's people, equipment and one product, as a real laboratory with no campaigns.
FOUNDING = """
from django.core.management import call_command
from django.utils import timezone
from demo.gost32208 import LOCOMOTIVE
from demo.laboratory import found_laboratory
call_command("migrate", verbosity=0, skip_checks=True)
LOCOMOTIVE.product(found_laboratory(timezone.localdate(), is_demo=False))
"""
REOPENING = """
from django.utils import timezone
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import INSTRUMENTS, RIGS, TIME_ZONE, Laboratory
from equipment.models import Equipment
from lims.models import User
timezone.activate(TIME_ZONE)
lab = Laboratory(
    {user.username: user for user in User.objects.all()},
    timezone.localdate(),
    dict(zip(RIGS | INSTRUMENTS, Equipment.objects.order_by("pk"))),
)
"""


@cache
def founded_data():
    """Founded once and then copied, since passwords are hashed at their real cost here."""
    founder = Server(Path(tempfile.mkdtemp(dir=settings.DATA_FOLDER)))
    founder.shell(FOUNDING)
    return founder.folder / "data"


def wait_for(condition, what, every_s=0.05, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(every_s)
    return found


class Server:
    def __init__(self, folder, command=(sys.executable, ROOT / "manage.py"), **environment):
        self.folder, self.command, self.process = folder, command, None
        inherited = {name: value for name, value in os.environ.items() if "DJANGO" not in name}
        own = {"RESSORA_DATA": str(folder / "data"), "DATABASE_URL": "", **environment}
        # Dozens of processes start here, and each would compile the project anew.
        inherited.pop("PYTHONDONTWRITEBYTECODE", None)
        self.options = {"env": inherited | own, "cwd": folder}

    def run(self, *arguments):
        command = [*self.command, *arguments]
        return subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=PATIENCE_S, **self.options
        )

    def shell(self, code):
        done = self.run("shell", "--no-imports", "-c", code)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def found(self, then=""):
        shutil.copytree(founded_data(), self.folder / "data", dirs_exist_ok=True)
        return self.shell(REOPENING + then) if then else ""

    @property
    def output(self):
        return (self.folder / "console.txt").read_text(encoding="utf-8")

    def start(self, *arguments):
        with (self.folder / "console.txt").open("w") as console:
            command = [*self.command, "serve", "--port", "0", *arguments]
            self.process = subprocess.Popen(command, stdout=console, stderr=console, **self.options)

        def address():
            assert self.process.poll() is None, self.output
            return re.search(r"Ressora is at (\S+)/", self.output)

        patience_s = PATIENCE_S * (3 if "--demo" in arguments else 1)
        try:
            self.url = wait_for(address, "the server's address", patience_s=patience_s)[1]
            wait_for(self.is_healthy, "the health check")
        except AssertionError:
            self.kill()
            raise
        return self

    def is_healthy(self):
        try:
            return self.get("/healthz") == b"ok"
        except OSError:
            return False

    def get(self, path, **headers):
        url = path if path.startswith(self.url) else self.url + path
        with urlopen(Request(url, headers=headers), timeout=PATIENCE_S) as response:
            return response.read()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
