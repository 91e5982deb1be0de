"""What the daily mail says to a member of the staff, and to a customer."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from calculations.core.conformity import Conformity
from calculations.core.results import Verdict
from lims.models import Laboratory, User
from overview.models import Notice
from overview.worklists import waiting_for
from overview.worklists.items import Item, about
from protocols.models import Protocol

# An account that gets its first mail is not told about documents older than this.
NEWS_FOR = timedelta(days=30)


class Letter(NamedTuple):
    subject: str
    body: str
    told: list[str]


def letter_for(user: User, laboratory: Laboratory) -> Letter | None:
    """Return today's mail, or None if there is nothing to say."""
    return _to_customer(user, laboratory) if user.is_customer else _to_staff(user, laboratory)


def _to_staff(user: User, laboratory: Laboratory) -> Letter | None:
    with translation.override(laboratory.language):
        sections = [
            _section(str(worklist.title), items) + ("\n- …" if has_more else "")
            for worklist, items, has_more in waiting_for(user)
            if worklist.is_mailed
        ]
        subject = _("%(laboratory)s: what waits for you") % {"laboratory": laboratory}
        return _letter(subject, sections, []) if sections else None


def _to_customer(user: User, laboratory: Laboratory) -> Letter | None:
    """Tell of each document once when it is issued, and once more if it is then withdrawn."""
    earlier = Notice.objects.filter(user=user).values_list("told", flat=True)
    told = {mark for marks in earlier for mark in marks}
    known = {int(mark.partition(":")[0]) for mark in told}
    is_new = Q(status=Protocol.Status.ISSUED, issued_at__gte=timezone.now() - NEWS_FOR)
    own = Protocol.objects.open_to(user).defer("data").order_by("pk")
    found = own.filter(is_new | Q(status=Protocol.Status.WITHDRAWN, pk__in=known))
    news = {mark: one for one in found if (mark := f"{one.pk}:{one.status}") not in told}
    if not news:
        return None
    with translation.override([*news.values()][-1].language):
        titles = {
            Protocol.Status.WITHDRAWN: _("Withdrawn documents: do not rely on them"),
            Protocol.Status.ISSUED: _("Issued documents"),
        }
        sections = [
            _section(title, items)
            for status, title in titles.items()
            if (items := [_document(one) for one in news.values() if one.status == status])
        ]
        subject = _("%(laboratory)s: news about your documents") % {"laboratory": laboratory}
        return _letter(subject, sections, list(news))


def _document(protocol: Protocol) -> Item:
    is_issued = protocol.status == Protocol.Status.ISSUED
    url = "/" if is_issued else protocol.verification_path
    return Item(f"{protocol.title} {protocol}", url, about(protocol.campaign))


def _section(title: str, items: Iterable[Item]) -> str:
    lines = [title]
    for item in items:
        link = settings.SITE_URL and settings.SITE_URL + item.url
        is_adverse = item.verdict and item.verdict != Verdict.PASS
        verdict = _(Conformity(item.verdict).label) if is_adverse else ""
        parts = str(item.title), str(item.detail), verdict, item.alarm, item.deadline, link
        lines.append("- " + "\n  ".join(filter(None, parts)))
    return "\n".join(lines)


def _letter(subject: str, sections: list[str], told: list[str]) -> Letter:
    way_out = _(
        "To stop these notices, ask the laboratory's administrator to remove your e-mail address."
    )
    return Letter(" ".join(subject.split()), "\n\n".join([*sections, way_out]), told)
