import socket
from collections.abc import Callable
from functools import partial
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError
from django.urls import reverse

from lims.backup.upgrading import copy_before_migrating
from lims.celery import start_embedded_workers
from lims.jobs import locks, scheduler
from lims.models import Laboratory
from lims.security import hosts
from lims.servers import starting, threaded
from lims.services.laboratory import setup_token
from lims.storage import data_folder

EVERY_INTERFACE = ("0.0.0.0", "::")


class Command(BaseCommand):
    help = "Bring the database up to date and serve the laboratory."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="serve the sample laboratory")
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--processes",
            type=int,
            metavar="N",
            help="serve in N processes; Redis, `worker` and `scheduler` then do the rest",
        )

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        serve = _choose_server(options["processes"])
        demo = demo or data_folder.is_demo()
        laboratory = _existing_laboratory()
        if demo and laboratory and not laboratory.is_demo:
            raise CommandError("This database holds real records; the demo needs its own.")
        demo = demo or bool(laboratory and laboratory.is_demo)
        if demo and not _is_loopback(host):
            raise CommandError("The demo's passwords are public, so it serves on loopback only.")

        listener = _bound_socket(host, port)
        port = listener.getsockname()[1]
        address = _make_known(host, port)
        with starting.answering_not_ready(listener):
            self._prepare(demo)

        self.stdout.write(f"Data folder: {settings.DATA_FOLDER}")
        self.stdout.write(f"Ressora is at {address}/ (Ctrl+C stops it)")
        for other in _network_addresses(host, port):
            self.stdout.write(f"On the network: {other}/")
        if not Laboratory.objects.exists():
            link = address + reverse("lims:setup", args=[setup_token()])
            self.stdout.write(f"Set up the laboratory with this one-time link:\n{link}")
        self.stdout.flush()
        serve(listener)

    def _prepare(self, demo: bool) -> None:
        if copy := copy_before_migrating():
            self.stdout.write(f"The database was backed up before migrating: {copy}")
            self.stdout.flush()
        # Several hosts may start at once.
        with locks.exclusive("migrations", wait=True):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        if demo:
            call_command("make_demo", stdout=self.stdout)


def _choose_server(processes: int | None) -> Callable[[socket.socket], None]:
    if processes is None:
        return _serve_in_this_process
    if processes < 1:
        raise CommandError("--processes must be at least 1.")
    if not settings.REDIS_URL:
        raise CommandError("--processes needs REDIS_URL, through which jobs reach the workers.")
    try:
        from lims.servers import forking
    except ModuleNotFoundError as error:
        raise CommandError("--processes needs Gunicorn. Install the `site` extra.") from error
    return partial(forking.serve, processes=processes)


def _serve_in_this_process(listener: socket.socket) -> None:
    if not settings.REDIS_URL:
        start_embedded_workers()
    scheduler.start_embedded()
    threaded.serve(listener)


def _existing_laboratory() -> Laboratory | None:
    """Look before migrating, so that a refused start leaves the database as it was."""
    try:
        return Laboratory.objects.only("is_demo").first()
    except DatabaseError:
        return None


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _bound_socket(host: str, port: int) -> socket.socket:
    """Claim the port before any slow work, so that a second start stops before it migrates."""
    try:
        return starting.listen(host, port)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot serve on {host}, port {port}: {error}.") from error


def _make_known(host: str, port: int) -> str:
    """Let Django answer to this machine's names, and return the address to give to people."""
    names = [f"[{host}]" if ":" in host else hosts.ascii_host(host)]
    if host in EVERY_INTERFACE:
        names, settings.ALLOW_OWN_ADDRESSES = hosts.own_names(), True
    settings.ALLOWED_HOSTS += names
    settings.SITE_URL = settings.SITE_URL or f"http://{names[0]}:{port}"
    return str(settings.SITE_URL)


def _network_addresses(host: str, port: int) -> list[str]:
    """Return the addresses for tablets, which often cannot look the machine's name up."""
    if host not in EVERY_INTERFACE or settings.SITE_URL.startswith("https:"):
        return []
    reachable = (one for one in hosts.own_addresses() if host == "::" or ":" not in one)
    return [f"http://{address}:{port}" for address in reachable]
