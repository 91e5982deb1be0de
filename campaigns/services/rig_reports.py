"""Tokens for controllers, and taking their reports in."""

import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from campaigns.models import RigMinute, RigToken, Run, Summary
from campaigns.services.following import follow
from equipment.models import Equipment
from equipment.services import KEEPERS
from lims.models import ApiToken, User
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


def token_of(secret: str) -> RigToken | None:
    tokens = RigToken.objects.filter(is_revoked=False, rig__in_service=True).select_related("rig")
    return tokens.filter(digest=ApiToken.digest_of(secret)).first()


def receive(token: RigToken, reports: Iterable[Report]) -> None:
    """Store the reports. Late ones may contradict a run that is already in a protocol."""
    if minutes := _store(token, reports):
        runs = token.rig.runs.filter(starts_at__lte=max(minutes), ends_at__gte=min(minutes))
        ended = [run.campaign for run in runs.filter(status=Run.Status.ENDED)]
        if ended:
            # They may dispute a count, and they are not in the trail.
            extracts.forget(Summary)
        if finished := [campaign for campaign in ended if campaign.is_frozen]:
            with trail.sole_writer():
                follow(token.created_by, finished)


@transaction.atomic
def _store(token: RigToken, reports: Iterable[Report]) -> list[datetime]:
    # One rig's posts take turns. Other rigs, and people, do not wait for them.
    RigToken.objects.select_for_update().get(pk=token.pk)
    rows: dict[tuple[datetime, bool], RigMinute] = {}
    for report in reports:
        key = report.at.astimezone(UTC).replace(second=0, microsecond=0), report.is_running
        if key not in rows:
            own = RigMinute.objects.filter(rig=token.rig, minute=key[0], is_running=key[1])
            rows[key] = own.first() or _first_of_its_minute(token.rig, key[0], report)
        _widen(rows[key], report)
    for row in rows.values():
        row.save()
    return [row.minute for row in rows.values()]


def _first_of_its_minute(rig: Equipment, minute: datetime, report: Report) -> RigMinute:
    return RigMinute(
        rig=rig,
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
        row.spans[name] = [min(figures), max(figures)]
