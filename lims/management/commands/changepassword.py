from typing import Any

from django.core.management.base import CommandParser

from lims.management.base import LaboratoryCommand
from lims.services.people import reset_password_at_console, temporary_password


class Command(LaboratoryCommand):
    """Replaces Django's command of this name, which would go round the trail."""

    help = "Give an account a temporary password, and print it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        password = temporary_password()
        reset_password_at_console(self.active_user(username), password)
        self.stdout.write(password)
