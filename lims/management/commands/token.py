from typing import Any

from django.core.management.base import CommandParser

from lims.management.base import LaboratoryCommand
from lims.services.people import issue_token


class Command(LaboratoryCommand):
    help = "Print a new API token for an account. Only its hash is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        self.stdout.write(issue_token(self.active_user(username)))
