import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from lims.management.base import LaboratoryCommand
from lims.trail import verification, writing


class Command(LaboratoryCommand):
    help = "Check that the audit trail is whole and that the records and files agree with it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["verify"])
        parser.add_argument(
            "--protocol",
            action="append",
            default=[],
            type=Path,
            metavar="FILE.pdf",
            help="a copy of a protocol kept elsewhere, which the trail must agree with too",
        )

    def handle(self, *args: Any, protocol: list[Path], **options: Any) -> None:
        if fault := next(verification.faults(protocol), None):
            self.stdout.write(fault)
            sys.exit(1)
        head = writing.head()
        self.stdout.write(f"The trail and the records agree: {head.number} entries, {head.hash}.")
