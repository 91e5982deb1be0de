"""A line of a worklist."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import IntEnum
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from campaigns.models import Campaign
from campaigns.state import next_action
from lims.localisation import local_value
from lims.models import Record
from lims.templatetags.lims import tone_of

ITEMS_SHOWN = 12


class Trouble(IntEnum):
    NONE = 0
    WARNING = 1
    ALARM = 2


class Share(NamedTuple):
    done: int
    total: int


@dataclass(frozen=True)
class Item:
    title: str
    url: str
    detail: str = ""
    # The record whose status is shown as a badge.
    record: Record | None = None
    action: next_action.Action | None = None
    verdict: str = ""
    # What is going wrong, shown as loudly as a failure.
    alarm: str = ""
    progress: Share | None = None
    # Who must act next, and since when.
    holder: str = ""
    since: datetime | None = None
    due_on: date | None = None

    @property
    def is_overdue(self) -> bool:
        return bool(self.due_on and self.due_on < timezone.localdate())

    @property
    def deadline(self) -> str:
        if not self.due_on:
            return ""
        message = _("Overdue since %(day)s") if self.is_overdue else _("Due by %(day)s")
        return message % {"day": local_value(self.due_on)}

    @property
    def trouble(self) -> Trouble:
        tones = {tone_of(self.verdict), tone_of(getattr(self.record, "status", ""))}
        if self.alarm or self.is_overdue or "bad" in tones:
            return Trouble.ALARM
        return Trouble.WARNING if "warn" in tones else Trouble.NONE


def naming(path: str = "") -> list[str]:
    """Return the fields that name the campaign at this path. Each column costs a home page time."""
    product = (f"revision__product__{name}" for name in ("standard", "designation", "name"))
    return [path + name for name in ("programme", "status", "verdict", "batch__number", *product)]


def about(campaign: Campaign) -> str:
    names = {"product": campaign.revision.product, "batch": campaign.batch}
    return _("%(product)s, batch %(batch)s") % names
