"""What waits for each role."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from campaigns.state.summary import SUMMARIES
from lims.models import Role, User
from overview.outlooks import OUTLOOKS
from overview.worklists import accreditation, documents, lapses, testing, upkeep
from overview.worklists.items import ITEMS_SHOWN, Item, Trouble
from protocols.turns import TURNS


class Place(IntEnum):
    """Where on the page a list stands. In each place, the lists with trouble come first."""

    TOP = 0
    MAIN = 1
    # What is to be watched rather than done today.
    SIDE = 2
    # What is over. It keeps its order, however bad it was.
    BOTTOM = 3


@dataclass(frozen=True)
class Worklist:
    title: StrOrPromise
    roles: tuple[Role, ...]
    items: Callable[[User], Iterator[Item]]
    # The list that has the rest.
    view: str
    # False for a list that asks nothing of its reader.
    is_mailed: bool = True
    place: Place = Place.MAIN


class Section(NamedTuple):
    worklist: Worklist
    items: list[Item]
    # Whether there are more than are shown.
    has_more: bool

    @property
    def trouble(self) -> Trouble:
        return Trouble.NONE if self.worklist.place is Place.BOTTOM else self.items[0].trouble

    @property
    def tone(self) -> str:
        return {Trouble.ALARM: "bad", Trouble.WARNING: "warn"}.get(self.trouble, "")

    @property
    def columns(self) -> set[str]:
        optional = ("progress", "since", "due_on", "action")
        return {name for name in optional if any(getattr(item, name) for item in self.items)}


STAFF = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
REVIEWERS = (Role.MANAGER, Role.HEAD)
WORKLISTS = (
    Worklist(
        gettext_lazy("Protocols with a revoked signature"),
        REVIEWERS,
        upkeep.revoked_signatures,
        "protocols:index",
    ),
    Worklist(
        gettext_lazy("Waiting for your signature"),
        STAFF,
        documents.to_sign,
        "protocols:index",
        place=Place.TOP,
    ),
    Worklist(
        gettext_lazy("Rigs"), STAFF, testing.runs_under_way, "campaigns:wall", is_mailed=False
    ),
    Worklist(
        gettext_lazy("Campaigns that are failing or late"),
        REVIEWERS,
        testing.campaigns_in_trouble,
        "campaigns:index",
    ),
    Worklist(
        gettext_lazy("Protocols whose evidence has changed"),
        REVIEWERS,
        documents.flagged_protocols,
        "protocols:index",
    ),
    Worklist(
        gettext_lazy("Protocols affected by corrected methods"),
        (Role.HEAD,),
        documents.affected_protocols,
        "protocols:affected",
    ),
    Worklist(
        gettext_lazy("Equipment that failed a check"),
        REVIEWERS,
        upkeep.failed_checks,
        "equipment:index",
    ),
    Worklist(
        gettext_lazy("Suspended products"),
        REVIEWERS,
        lapses.suspended_products,
        "specimens:products",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Batches to decide on"),
        (Role.MANAGER,),
        testing.batches_to_decide,
        "specimens:batches",
    ),
    Worklist(
        gettext_lazy("Campaigns in work"),
        (Role.TECHNICIAN,),
        testing.campaigns_in_work,
        "campaigns:index",
    ),
    Worklist(
        gettext_lazy("Batches not yet tested"),
        (Role.TECHNICIAN,),
        testing.untested_batches,
        "specimens:batches",
    ),
    Worklist(
        gettext_lazy("Requests in work"),
        STAFF,
        accreditation.open_requests,
        "specimens:requests",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Waiting for somebody else's signature"),
        STAFF,
        documents.waiting_for_others,
        "protocols:index",
    ),
    Worklist(
        gettext_lazy("Periodic tests due"),
        REVIEWERS,
        lapses.periodic_tests_due,
        "specimens:products",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Failures of the last 30 days"),
        (Role.HEAD,),
        documents.recent_failures,
        "protocols:index",
        place=Place.SIDE,
        is_mailed=False,
    ),
    Worklist(
        gettext_lazy("Figures that drift"),
        REVIEWERS,
        lapses.drifting_figures,
        "specimens:products",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Certificates to renew"),
        STAFF,
        lapses.lapsing_equipment,
        "equipment:index",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Qualifications that may lapse"),
        REVIEWERS,
        lapses.lapsing_qualifications,
        "specimens:products",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Failed jobs"), (Role.ADMINISTRATOR,), upkeep.failed_jobs, "campaigns:index"
    ),
    Worklist(
        gettext_lazy("Inspections to approve"),
        REVIEWERS,
        upkeep.inspections_to_approve,
        "inspections:index",
    ),
    Worklist(
        gettext_lazy("Standards that are not loaded"),
        (Role.ADMINISTRATOR, Role.HEAD),
        upkeep.unloaded_standards,
        "specimens:products",
    ),
    Worklist(
        gettext_lazy("Authorisations that end soon"),
        STAFF,
        accreditation.ending_authorisations,
        "lims:authorisations",
        place=Place.SIDE,
    ),
    Worklist(
        gettext_lazy("Notices that were not sent"),
        (Role.ADMINISTRATOR,),
        accreditation.unsent_notices,
        "lims:accounts",
    ),
    Worklist(gettext_lazy("Backups"), (Role.ADMINISTRATOR,), upkeep.backups, "lims:backups"),
    Worklist(gettext_lazy("Accounts"), (Role.ADMINISTRATOR,), upkeep.accounts, "lims:accounts"),
    Worklist(
        gettext_lazy("Latest protocols"),
        (Role.AUDITOR, Role.HEAD),
        documents.recently_issued,
        "protocols:index",
        is_mailed=False,
        place=Place.BOTTOM,
    ),
)


def waiting_for(user: User) -> list[Section]:
    """Return each of the user's lists that has anything in it, in the order of the page."""
    if user.holds(*STAFF):
        SUMMARIES.refresh()
        TURNS.refresh()
    if user.holds(*REVIEWERS):
        OUTLOOKS.refresh()
    sections = (_section(one, user) for one in WORKLISTS if user.holds(*one.roles))
    filled = (section for section in sections if section.items)
    return sorted(filled, key=lambda section: (section.worklist.place, -section.trouble))


def _section(worklist: Worklist, user: User) -> Section:
    items = list(islice(worklist.items(user), ITEMS_SHOWN + 1))
    if worklist.place is not Place.BOTTOM:
        items.sort(key=lambda item: -item.trouble)
    return Section(worklist, items[:ITEMS_SHOWN], len(items) > ITEMS_SHOWN)
