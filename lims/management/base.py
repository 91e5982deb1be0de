from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from lims.models import Laboratory, User


class LaboratoryCommand(BaseCommand):
    """A command that makes sense only where a laboratory has been set up."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            is_set_up = Laboratory.objects.exists()
        except DatabaseError as error:
            raise CommandError(f"No laboratory can be read here ({error}).") from error
        if not is_set_up:
            raise CommandError("No laboratory has been set up here. Run `ressora serve` first.")
        return super().execute(*args, **options)

    def active_user(self, username: str) -> User:
        user = User.objects.filter(username=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active account named {username!r}.")
        return user
