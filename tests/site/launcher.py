"""Loads Ressora once, and forks a command for each line of its input. It ends with its input."""

import gc
import json
import os
import signal
import sys
from importlib import import_module
from pathlib import Path

import django

from lims import cli

SLOW_TO_LOAD = (
    *("lims.urls", "lims.servers.forking", "celery.apps.worker", "celery.bin.celery"),
    *("weasyprint", "matplotlib.figure", "matplotlib.backends.backend_svg"),
)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "lims.settings"
    django.setup()
    for module in SLOW_TO_LOAD:
        import_module(module)
    gc.freeze()
    # Children that end are then cleared away by the system.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    for line in sys.stdin:
        if os.fork() == 0:
            become(*json.loads(line))
            return


def become(command, log):
    os.setsid()
    print(os.getpid(), flush=True)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with Path(log).open("a") as file:
        os.dup2(file.fileno(), sys.stdout.fileno())
        os.dup2(file.fileno(), sys.stderr.fileno())
    sys.argv = command
    cli.main()


if __name__ == "__main__":
    main()
