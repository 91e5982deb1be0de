"""What waits for each role."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from lims.models import Role, User
from overview.worklists import accreditation, documents, lapses, testing, upkeep
from overview.worklists.items import ITEMS_SHOWN, Item


@dataclass(frozen=True)
class Worklist:
    title: StrOrPromise
    roles: tuple[Role, ...]
    items: Callable[[User], Iterator[Item]]
    # The list that has the rest.
    view: str
    # False for a list that asks nothing of its reader.
    is_mailed: bool = True


STAFF = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
WORKLISTS = (
    Worklist(
        gettext_lazy("First steps"),
        (Role.TECHNICIAN, Role.MANAGER),
        upkeep.first_steps,
        "overview:home",
    ),
    Worklist(
        gettext_lazy("Protocols with a revoked signature"),
        (Role.MANAGER, Role.HEAD),
        upkeep.revoked_signatures,
        "protocols:index",
    ),
    Worklist(
        gettext_lazy("Waiting for your signature"), STAFF, documents.to_sign, "protocols:index"
    ),
    Worklist(
        gettext_lazy("Protocols whose evidence has changed"),
        (Role.MANAGER, Role.HEAD),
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
        (Role.MANAGER, Role.HEAD),
        upkeep.failed_checks,
        "equipment:index",
    ),
    Worklist(
        gettext_lazy("Suspended products"),
        (Role.MANAGER,),
        lapses.suspended_products,
        "specimens:products",
    ),
    Worklist(
        gettext_lazy("Batches to decide on"),
        (Role.MANAGER,),
        testing.batches_to_decide,
        "specimens:batches",
    ),
    Worklist(
        gettext_lazy("Requests in work"), STAFF, accreditation.open_requests, "specimens:requests"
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
        gettext_lazy("Waiting for somebody else's signature"),
        STAFF,
        documents.waiting_for_others,
        "protocols:index",
    ),
    Worklist(
        gettext_lazy("Periodic tests due"),
        (Role.MANAGER,),
        lapses.periodic_tests_due,
        "specimens:products",
    ),
    Worklist(
        gettext_lazy("Rigs"),
        (Role.MANAGER,),
        testing.runs_under_way,
        "campaigns:wall",
        is_mailed=False,
    ),
    Worklist(
        gettext_lazy("Certificates to renew"), STAFF, lapses.lapsing_equipment, "equipment:index"
    ),
    Worklist(
        gettext_lazy("Qualifications that may lapse"),
        (Role.MANAGER, Role.HEAD),
        lapses.lapsing_qualifications,
        "specimens:products",
    ),
    Worklist(
        gettext_lazy("Failed jobs"), (Role.ADMINISTRATOR,), upkeep.failed_jobs, "campaigns:index"
    ),
    Worklist(
        gettext_lazy("Inspections to approve"),
        (Role.MANAGER, Role.HEAD),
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
    ),
)


def waiting_for(user: User) -> Iterator[tuple[Worklist, list[Item], bool]]:
    """Each of the user's lists that has anything in it, and whether it has more than is shown."""
    for worklist in WORKLISTS:
        if user.holds(*worklist.roles):
            items = list(islice(worklist.items(user), ITEMS_SHOWN + 1))
            if items:
                yield worklist, items[:ITEMS_SHOWN], len(items) > ITEMS_SHOWN
