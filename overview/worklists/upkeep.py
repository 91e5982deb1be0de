"""Keeping the laboratory going."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.core.stand_ins import NOT_INSTALLED
from calculations.core.text import say
from calculations.presentation.wording import words
from calculations.registry import broken_standards, standards
from campaigns.models import Campaign
from campaigns.state import next_action
from campaigns.state.progress import Progress
from equipment.models import Upkeep
from inspections.models import Version
from lims import jobs
from lims.backup import daily
from lims.models import Job, Laboratory, Role, User
from lims.prepared import prepared
from overview.worklists.items import Item
from protocols.models import Protocol, Signature
from specimens.models import Product

FAILURE_NOTICE = timedelta(days=30)


def accounts(user: User) -> Iterator[Item]:
    people = list(User.objects.filter(is_active=True))
    # Until the first test, the guide asks for the other two.
    at_work = (Role.TECHNICIAN, Role.MANAGER) if Campaign.objects.exists() else ()
    for role in (*at_work, Role.HEAD):
        if not any(person.holds(role) for person in people):
            action = next_action.Action(_("New account"), reverse("lims:new_account"))
            title = _("Nobody has this role yet: %(role)s") % {"role": role.label}
            yield Item(title, reverse("lims:accounts"), action=action)
    for person in people:
        if person.password_is_temporary:
            yield Item(str(person), person.get_absolute_url(), _("Still has a temporary password"))


def backups(user: User) -> Iterator[Item]:
    for warning in daily.warnings(Laboratory.objects.get()):
        yield Item(warning, reverse("lims:backups"))


@prepared
def _with_revoked_signatures() -> QuerySet[Protocol]:
    standing = (Protocol.Status.SIGNING, Protocol.Status.ISSUED)
    touched = Protocol.objects.filter(pk__in=Signature.revoked().values("protocol"))
    return touched.filter(status__in=standing).only("number")


def revoked_signatures(user: User) -> Iterator[Item]:
    for protocol in _with_revoked_signatures():
        yield Item(str(protocol), protocol.get_absolute_url(), alarm=_("Key revoked"))


def failed_checks(user: User) -> Iterator[Item]:
    """A failure stays here for a while after the repair, so that a manager is sure to see it."""
    failures = Upkeep.objects.filter(kind=Upkeep.Kind.FAILED, is_annulled=False)
    for failure in failures.prefetch_related("equipment__certificates", "equipment__upkeep"):
        is_open = failure.equipment.in_service and not failure.good_again_on
        if is_open or timezone.localdate() - failure.done_on <= FAILURE_NOTICE:
            yield Item(str(failure.equipment), failure.search_url, alarm=str(failure))


def failed_jobs(user: User) -> Iterator[Item]:
    for job in jobs.in_state(Job.State.FAILED):
        if isinstance(job, Protocol):
            if job.status == Protocol.Status.SIGNING:
                yield Item(str(job), job.get_absolute_url(), job.error)
        elif (evaluation := getattr(job, "evaluation", None)) and evaluation.campaign.is_editable:
            task = Progress(evaluation.campaign).task(evaluation.step, evaluation.specimen)
            if task.calculation == job:
                yield Item(f"{evaluation.campaign}: {evaluation}", task.url, job.error)


def unloaded_standards(user: User) -> Iterator[Item]:
    for broken in broken_standards():
        yield Item(
            f"{broken.package}: {broken.entry_point}", reverse("overview:home"), broken.reason
        )
    for product in Product.objects.exclude(standard__in=standards()):
        detail = words(say(NOT_INSTALLED, standard=product.standard))
        yield Item(str(product), product.get_absolute_url(), detail)


def inspections_to_approve(user: User) -> Iterator[Item]:
    for version in Version.objects.filter(status=Version.Status.DRAFT).order_by("pk"):
        if user.pk not in version.authors:
            yield Item(str(version), version.get_absolute_url())
