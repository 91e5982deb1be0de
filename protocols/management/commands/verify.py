import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from protocols.models import trusted_certificates
from protocols.pdf.reading import UnsoundError, load_certificates
from protocols.verification import verify


class Command(BaseCommand):
    help = "Check a protocol's signatures, and compute its results again from its embedded data."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.pdf")
        parser.add_argument(
            "--trust",
            type=Path,
            metavar="CA.pem",
            help="the issuing laboratory's authority; by default, this laboratory's own",
        )

    def handle(self, *args: Any, file: Path, trust: Path | None, **options: Any) -> None:
        try:
            snapshot, signers = verify(file.read_bytes(), _authorities(trust))
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.") from error
        except UnsoundError as error:
            self.stdout.write(f"NOT VALID. {error}")
            sys.exit(1)
        self.stdout.write(f"Protocol {snapshot.number} is valid.")
        for signer in signers:
            self.stdout.write(f"Signed as {signer.field}: {signer.name}, {signer.signed_at}.")
            if stamp := signer.time_stamp:
                standing = f"which is {'' if stamp.is_trusted else 'NOT '}among the trusted"
                self.stdout.write(f"  Time stamp of {stamp.service}, {standing}: {stamp.at}.")
        count = sum(record.result is not None for record in snapshot.contents.steps)
        self.stdout.write(f"{count} results were computed again and agree.")
        self.stdout.write(f"Verdict of the test: {snapshot.contents.verdict}.")
        self.stdout.write(f"Whether it still stands: {snapshot.verification_url}")


def _authorities(trust: Path | None) -> list[Certificate]:
    if trust:
        try:
            return load_certificates(trust.read_bytes())
        except (ValueError, TypeError) as error:
            raise CommandError(f"{trust} is not a certificate.") from error
    with suppress(DatabaseError):
        if trusted := trusted_certificates():
            return load_certificates(trusted.encode())
    raise CommandError(
        "No laboratory here has an authority. Name the issuer's with --trust CA.pem."
    )
