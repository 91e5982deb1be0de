import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from calculations.presentation.wording import in_one_line
from calculations.registry import methods
from protocols.checking.recomputation import changed_versions, judge_today
from protocols.checking.verification import verify
from protocols.models import trusted_certificates
from protocols.pdf.reading import UnsoundError, load_certificates
from protocols.snapshot import Snapshot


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
        for line in _findings(snapshot):
            self.stdout.write(line)
        self.stdout.write(f"Whether it still stands: {snapshot.verification_url}")


def _findings(snapshot: Snapshot) -> Iterator[str]:
    changed, results = changed_versions(snapshot), [t for t in snapshot.contents.steps if t.result]
    reproduced = sum(task.method_version == methods()[task.method].version for task in results)
    yield f"{reproduced} results were computed again and agree."
    yield f"Verdict of the test: {snapshot.contents.verdict}."
    if not changed:
        return
    yield "The protocol is genuine, but it was made by versions that have since been corrected:"
    yield from (f"  {name}: version {then}; today's is {now}." for name, then, now in changed)
    if reproduced < len(results):
        yield f"Not checked: {len(results) - reproduced} results of the corrected methods."
    if snapshot.programme_version != snapshot.get_programme().version:
        yield "Not checked: which steps were due, their sourced inputs, and how they add up."
    today = judge_today(snapshot)
    yield f"Today's versions give the verdict: {today.verdict}."
    yield from (f"  {in_one_line(finding)}." for finding in today.differences)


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
