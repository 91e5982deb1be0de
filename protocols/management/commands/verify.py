import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from asn1crypto.x509 import Certificate
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from calculations.presentation.wording import in_one_line
from protocols.checking.recomputation import changed_versions, judge_today
from protocols.checking.verification import revoked_since, verify
from protocols.models import trusted_certificates
from protocols.pdf.reading import Signer, UnsoundError, load_certificates
from protocols.pdf.revocations import Revocation, read_revocations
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
        parser.add_argument(
            "--trust-time-stamps",
            type=Path,
            metavar="TSA.pem",
            default=settings.TIME_STAMP_TRUST or None,
            help="the authority of a time-stamp service; it is not trusted for signers",
        )

    def handle(self, *args: Any, file: Path, trust: Path | None, **options: Any) -> None:
        try:
            content = file.read_bytes()
            authorities, revocations = _trust_in(trust) if trust else _own_trust()
            stamp_trust = options.get("trust_time_stamps")
            stamp_authorities = _trust_in(Path(stamp_trust))[0] if stamp_trust else []
            snapshot, signers = verify(content, authorities, stamp_authorities, revocations)
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}.") from error
        except UnsoundError as error:
            self.stdout.write(f"NOT VALID. {error}")
            sys.exit(1)
        self.stdout.write(f"Protocol {snapshot.number} is valid.")
        about_signers = (line for signer in signers for line in _about(signer, revocations))
        for line in (*about_signers, *_findings(snapshot)):
            self.stdout.write(line)
        self.stdout.write(f"Whether it still stands: {snapshot.verification_url}")


def _about(signer: Signer, revocations: Sequence[Revocation]) -> Iterator[str]:
    yield f"Signed as {signer.field}: {signer.name}, {signer.signed_at}."
    if stamp := signer.time_stamp:
        standing = f"which is {'' if stamp.is_trusted else 'NOT '}among the trusted"
        yield f"  Time stamp of {stamp.service}, {standing}: {stamp.at}."
    if since := revoked_since(signer, revocations):
        yield f"  This key was revoked later, from {since}."
        if not signer.proven_at:
            yield "  A thief could have set the clock back. Compare this file at the address below."


def _findings(snapshot: Snapshot) -> Iterator[str]:
    changed, results = changed_versions(snapshot), [t for t in snapshot.contents.steps if t.result]
    known = snapshot.get_methods()
    reproduced = sum(task.method_version == known[task.method].version for task in results)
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


def _trust_in(file: Path) -> tuple[list[Certificate], list[Revocation]]:
    content = file.read_bytes()
    try:
        return load_certificates(content), read_revocations(content)
    except (ValueError, TypeError) as error:
        raise CommandError(f"{file} is not a certificate.") from error


def _own_trust() -> tuple[list[Certificate], list[Revocation]]:
    with suppress(DatabaseError):
        if trusted := trusted_certificates().encode():
            return load_certificates(trusted), read_revocations(trusted)
    raise CommandError(
        "No laboratory here has an authority. Name the issuer's with --trust CA.pem. "
        "If Ressora was just upgraded, run `ressora serve` first."
    )
