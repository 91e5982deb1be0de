"""The entry point behind `ressora` and `manage.py`."""

import os
import sys
from importlib.metadata import version

import django
from django.core.management import execute_from_command_line, get_commands, load_command_class

from lims.storage import data_folder

OWN_COMMANDS = (
    *("serve", "worker", "scheduler", "health", "calc", "curve", "selftest", "verify"),
    *("audit", "backup", "restore", "token", "changepassword"),
)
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
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(_usage())
        return
    if arguments[0] not in COMMANDS_WITHOUT_DATA:
        data_folder.create()
    execute_from_command_line(["ressora", *arguments])


def _usage() -> str:
    """List Ressora's own commands. Django's still run, and `help --commands` names them."""
    django.setup()
    lines = ["Usage: ressora COMMAND [--demo]; `ressora COMMAND --help` explains one.", ""]
    for name in OWN_COMMANDS:
        summary = load_command_class(get_commands()[name], name).help.partition(". ")[0]
        lines.append(f"  {name:<16}{summary.rstrip('.')}.")
    return "\n".join(lines)
