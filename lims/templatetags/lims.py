from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django import template
from django.core.paginator import Page
from django.db.models import Model
from django.forms import BoundField, Textarea
from django.forms.widgets import ChoiceWidget
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.timesince import timesince

from lims import manual
from lims.jobs import broker
from lims.localisation import local_value
from lims.manual.topics import topic_of
from lims.models import Attachment, Record, User

register = template.Library()

register.filter("local", local_value)
register.simple_tag(broker.is_up, name="broker_is_up")

WIDE_OPTION_LENGTH = 34
WIDE_TEXT_LENGTH = 200

# A status is a word and an icon as well as a colour. What is not listed here is neutral.
TONES = {
    "good": ("pass", "done", "issued", "accepted", "approved", "valid"),
    "bad": ("fail", "conditional_fail", "failed", "rejected", "withdrawn", "expired"),
    "warn": (
        "incomplete",
        "conditional_pass",
        "retest",
        "deviation",
        "stale",
        "held",
        "returned",
        "paused",
        "expiring",
    ),
    "busy": ("to_do", "open", "submitted", "signing", "pending", "running", "booked"),
}
ICONS = {"good": "✓", "bad": "✕", "warn": "!", "busy": "…", "neutral": "–"}


def tone_of(key: str) -> str:
    return next((tone for tone, keys in TONES.items() if key in keys), "neutral")


@register.simple_tag
def badge(key: str, label: str) -> SafeString:
    tone = tone_of(key)
    markup = '<span class="badge {}"><span aria-hidden="true">{}</span> {}</span>'
    return format_html(markup, tone, ICONS[tone], label)


@register.simple_tag
def badge_of(record: Model, field: str = "status") -> SafeString:
    key = getattr(record, field)
    # "Issued" is no good news if the test was not passed.
    if key == "issued" and getattr(record, "verdict", "pass") != "pass":
        key = ""
    return badge(key, getattr(record, f"get_{field}_display")())


@register.simple_tag
def share(done: int, total: int) -> SafeString:
    markup = '<progress value="{}" max="{}" aria-hidden="true"></progress><small>{} / {}</small>'
    return format_html(markup, done, total, local_value(done), local_value(total))


@register.filter
def age(since: datetime) -> str:
    return timesince(since, depth=1)


@register.filter
def at(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key, "")


@register.filter
def nth(items: Sequence[Any], index: int) -> Any:
    return items[index]


@register.filter
def is_optional(field: BoundField) -> bool:
    """Return whether a field may be blank. Its `is_needed` attribute overrides `required`."""
    return not getattr(field.field, "is_needed", field.field.required)


@register.filter
def is_wide(field: BoundField) -> bool:
    widget = field.field.widget
    if isinstance(widget, ChoiceWidget):
        return any(len(str(label)) > WIDE_OPTION_LENGTH for _, label in widget.choices)
    return isinstance(widget, Textarea) or int(widget.attrs.get("maxlength", 0)) >= WIDE_TEXT_LENGTH


@register.filter
def holds(user: object, roles: str) -> bool:
    return isinstance(user, User) and user.holds(*roles.split())


@register.inclusion_tag("lims/history.html")
def history(*records: Record | list[Record]) -> dict[str, str]:
    """The trail of these records, fetched when the reader opens it."""
    flat = [one for item in records for one in ([item] if isinstance(item, Record) else item)]
    query = urlencode([("subject", record.reference) for record in flat])
    return {"url": f"{reverse('lims:trail')}?{query}"}


@register.inclusion_tag("lims/attachments.html", takes_context=True)
def attachments(context: template.Context, owner: Record) -> dict[str, Any]:
    found = Attachment.objects.filter(owner=owner.reference).select_related("file", "added_by")
    return {"attachments": found, "user": context.get("user"), "request": context.get("request")}


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, view: str, label: str) -> SafeString:
    url, path = reverse(view), context["request"].path
    if path == url or (url != "/" and path.startswith(url)):
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.simple_tag(takes_context=True)
def manual_url(context: template.Context) -> str:
    """Return the address of the part of the manual that explains this page."""
    return manual.address(topic_of(getattr(context.get("request"), "resolver_match", None)))


@register.filter
def nearby_pages(page: Page[Any]) -> list[int | str]:
    return list(page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1))
