"""Tokens for controllers, and taking their reports in."""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext as _

from campaigns.models import RigMinute, RigToken, Run, RunEntry, Summary
from campaigns.services.following import follow
from equipment.models import Equipment
from equipment.services import KEEPERS
from lims.models import ApiToken, User
from lims.prepared import prepared, update
from lims.services import service
from lims.trail import extracts
from lims.trail import writing as trail


@dataclass(frozen=True)
class Report:
    at: datetime
    counter: int
    is_running: bool
    figures: Mapping[str, float]
    reason: str = ""


@service(*KEEPERS)
def issue_token(actor: User, rig: Equipment) -> str:
    """Issue a token that replaces the rig's earlier one. Only its hash is stored."""
    if not rig.is_rig:
        raise ValidationError(_("Only a fatigue rig can report."))
    revoke_token(actor, rig)
    secret = f"rig_{secrets.token_urlsafe(32)}"
    trail.create(actor, RigToken(rig=rig, digest=ApiToken.digest_of(secret), created_by=actor))
    return secret


@service(*KEEPERS)
def revoke_token(actor: User, rig: Equipment) -> None:
    for token in rig.tokens.filter(is_revoked=False):
        trail.update(actor, token, is_revoked=True)


# A hundred rigs may each post once a second, so the queries of a post are prepared.
@prepared
def _tokens(digest: str) -> QuerySet[RigToken]:
    return RigToken.objects.filter(digest=digest, is_revoked=False, rig__in_service=True)


@prepared
def _locked(rig: int, minute: datetime, is_running: bool) -> QuerySet[RigMinute]:
    own = RigMinute.objects.filter(rig=rig, minute=minute, is_running=is_running)
    return own.select_for_update().order_by()


@prepared
def _runs(rig: int, since: datetime, until: datetime) -> QuerySet[Run]:
    """The run that is under way, and those that had ended but were going on in that time."""
    start = RunEntry.objects.filter(run=OuterRef("pk"), kind=RunEntry.Kind.START, is_struck=False)
    ended = Q(status=Run.Status.ENDED, starts_at__lte=until, ends_at__gte=since)
    found = Run.objects.filter(Q(status__in=Run.UNDER_WAY) | ended, rig=rig)
    last_counter = Subquery(start.values("counter")[:1]) + F("target_cycles")
    return found.only("campaign", "status").annotate(stop_at_counter=last_counter)


def token_of(secret: str) -> RigToken | None:
    return next(iter(_tokens(ApiToken.digest_of(secret))), None)


def receive(token: RigToken, reports: Iterable[Report]) -> Run | None:
    """Store the reports, and return the run under way, with its `stop_at_counter`.

    Late reports may contradict a run that is already in a protocol.
    """
    if not (minutes := _store(token, reports)):
        return None
    runs = _runs(token.rig_id, min(minutes), max(minutes))
    ended = [run.campaign for run in runs if run.status == Run.Status.ENDED]
    if ended:
        # They may dispute a count, and they are not in the trail.
        extracts.forget(Summary)
    if finished := [campaign for campaign in ended if campaign.is_frozen]:
        with trail.sole_writer():
            follow(token.created_by, finished)
    return next((run for run in runs if run.status in Run.UNDER_WAY), None)


@transaction.atomic
def _store(token: RigToken, reports: Iterable[Report]) -> list[datetime]:
    """Only posts about the same minute of the same rig take turns."""
    by_row = defaultdict(list)
    for report in reports:
        minute = report.at.astimezone(UTC).replace(second=0, microsecond=0)
        by_row[minute, report.is_running].append(report)
    # Everybody locks rows in this order, so no two wait for each other.
    for (minute, is_running), own in sorted(by_row.items()):
        while not (rows := _locked(token.rig_id, minute, is_running)):
            first = _first_of_its_minute(token.rig_id, minute, own[0])
            RigMinute.objects.bulk_create([first], ignore_conflicts=True)
        before = vars(rows[0]).copy()
        for report in own:
            _widen(rows[0], report)
        if changed := [name for name, value in before.items() if getattr(rows[0], name) != value]:
            update(rows[0], *changed)
    return [minute for minute, _is_running in by_row]


def _first_of_its_minute(rig: int, minute: datetime, report: Report) -> RigMinute:
    return RigMinute(
        rig_id=rig,
        minute=minute,
        is_running=report.is_running,
        first_at=report.at,
        last_at=report.at,
        lowest_counter=report.counter,
        highest_counter=report.counter,
    )


def _widen(row: RigMinute, report: Report) -> None:
    row.first_at, row.last_at = min(row.first_at, report.at), max(row.last_at, report.at)
    row.lowest_counter = min(row.lowest_counter, report.counter)
    row.highest_counter = max(row.highest_counter, report.counter)
    row.reason = max(row.reason, report.reason)
    for name, figure in report.figures.items():
        figures = [*row.spans.get(name, ()), figure]
        row.spans = row.spans | {name: [min(figures), max(figures)]}
