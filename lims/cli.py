"""The entry point behind `ressora` and `manage.py`."""

import os
import sys
from importlib.metadata import version

from django.core.management import execute_from_command_line

from lims import data_folder

# These must work on an auditor's machine without leaving a laboratory behind.
COMMANDS_WITHOUT_DATA = {"calc", "curve", "selftest", "verify", "help", "--help", "-h"}


def main() -> None:
    arguments = [argument for argument in sys.argv[1:] if argument != "--demo"]
    if arguments in (["--version"], ["version"]):
        print(version("ressora"))
        return
    if "--demo" in sys.argv:
        os.environ["RESSORA_DEMO"] = "1"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lims.settings")
    if arguments and arguments[0] not in COMMANDS_WITHOUT_DATA:
        data_folder.create()
    execute_from_command_line(["ressora", *arguments])
