from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from lims.backup.console import failing_cleanly
from lims.backup.making import back_up
from lims.management.base import LaboratoryCommand


class Command(LaboratoryCommand):
    help = "Write the database, the files and the secrets to one archive, while people work."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as lab.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with failing_cleanly("No backup was made."):
            backup = back_up(file)
        self.stdout.write(
            f"Backed up to {file}. Rows: {backup.manifest.rows}. Files: {backup.files}."
        )
        if unsound := backup.unsound_files:
            raise CommandError(
                f"The backup is incomplete. Files missing from the store, or altered there: "
                f"{len(unsound)}, such as {unsound[0]}. Keep your earlier backups."
            )
