from typing import Any
from urllib.parse import urlencode

from django import template
from django.core.paginator import Page
from django.db.models import Model
from django.urls import reverse

from lims.localisation import local_value
from lims.models import Attachment, Record, User

register = template.Library()

register.filter("local", local_value)

# A status is a word and an icon as well as a colour. What is not listed here is neutral.
TONES = {
    "good": ("pass", "done", "issued", "accepted", "valid"),
    "bad": ("fail", "failed", "rejected", "withdrawn", "expired"),
    "warn": (
        "incomplete",
        "retest",
        "deviation",
        "stale",
        "held",
        "returned",
        "paused",
        "expiring",
    ),
    "busy": ("open", "submitted", "signing", "pending", "running", "booked"),
}
ICONS = {"good": "✓", "bad": "✕", "warn": "!", "busy": "…", "neutral": "–"}


@register.inclusion_tag("lims/badge.html")
def badge(key: str, label: str) -> dict[str, str]:
    tone = next((tone for tone, keys in TONES.items() if key in keys), "neutral")
    return {"tone": tone, "icon": ICONS[tone], "label": label}


@register.inclusion_tag("lims/badge.html")
def badge_of(record: Model, field: str = "status") -> dict[str, str]:
    return badge(getattr(record, field), getattr(record, f"get_{field}_display")())


@register.filter
def holds(user: object, roles: str) -> bool:
    return isinstance(user, User) and user.holds(*roles.split())


@register.inclusion_tag("lims/history.html")
def history(*records: Record | list[Record]) -> dict[str, str]:
    """The trail of these records, fetched when the reader opens it."""
    flat = [one for item in records for one in ([item] if isinstance(item, Record) else item)]
    query = urlencode([("subject", record.reference) for record in flat])
    return {"url": f"{reverse('lims:trail')}?{query}"}


@register.inclusion_tag("lims/attachments.html")
def attachments(owner: Record) -> dict[str, Any]:
    found = Attachment.objects.filter(owner=owner.reference).select_related("file", "added_by")
    return {"attachments": found}


@register.filter
def nearby_pages(page: Page[Any]) -> list[int | str]:
    return list(page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1))
