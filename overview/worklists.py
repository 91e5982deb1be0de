"""What waits for each role."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from calculations.core.results import Verdict
from calculations.standards import standards
from calculations.wording import words
from campaigns import guide, qualification, suspension
from campaigns.models import Campaign, Run
from campaigns.progress import Progress
from campaigns.reporting.watch import Watch
from equipment.models import Equipment
from lims import jobs
from lims.localisation import local_value
from lims.models import Job, Record, Role, User
from overview.due import periodic_tests
from protocols.lists import register
from protocols.models import Protocol
from protocols.services.signing import objection_to_signer
from specimens.models import Batch, Product

ITEMS_SHOWN = 12
DUE_NOTICE = timedelta(days=30)


@dataclass(frozen=True)
class Item:
    title: str
    url: str
    detail: str = ""
    # The record whose status is shown as a badge.
    record: Record | None = None
    action: guide.Action | None = None


def _about(campaign: Campaign) -> str:
    names = {"product": campaign.revision.product, "batch": campaign.batch}
    return _("%(product)s, batch %(batch)s") % names


def _name_of(protocol: Protocol) -> str:
    return f"{protocol}, {protocol.title if protocol.release_id else protocol.campaign.title}"


def _to_sign(user: User) -> Iterator[Item]:
    for protocol in Protocol.objects.filter(status=Protocol.Status.SIGNING, lead=None).order_by(
        "pk"
    ):
        if not objection_to_signer(user, protocol):
            url = protocol.get_absolute_url()
            action = guide.Action(_("Review and sign"), url)
            yield Item(
                _name_of(protocol),
                url,
                _about(protocol.campaign),
                None,
                action,
            )


def _campaigns_in_work(user: User) -> Iterator[Item]:
    campaigns = Campaign.objects.filter(status__in=Campaign.EDITABLE).order_by("-status", "-pk")
    for campaign in campaigns.select_related("batch", "revision__product")[: ITEMS_SHOWN + 1]:
        action = guide.next_action(Progress(campaign))
        yield Item(str(campaign), campaign.get_absolute_url(), _about(campaign), campaign, action)


def _batch_item(batch: Batch, label: str, view: str) -> Item:
    return Item(
        _("Batch %(number)s") % {"number": batch},
        batch.get_absolute_url(),
        str(batch.product),
        batch if batch.status == Batch.Status.HELD else None,
        guide.Action(label, reverse(view, args=[batch.pk])),
    )


def _untested_batches(user: User) -> Iterator[Item]:
    live = Campaign.objects.exclude(
        status__in=(Campaign.Status.CANCELLED, Campaign.Status.WITHDRAWN)
    )
    batches = Batch.objects.filter(status=Batch.Status.UNDECIDED).exclude(campaigns__in=live)
    for batch in batches.select_related("revision__product").order_by("-pk")[: ITEMS_SHOWN + 1]:
        if batch.specimens.exists():
            yield _batch_item(batch, _("Start a campaign"), "campaigns:new")
        else:
            yield _batch_item(batch, _("Register specimens"), "specimens:register")


def _batches_to_decide(user: User) -> Iterator[Item]:
    # A passed life test says nothing about its batch.
    decisive = Q(campaigns__verdict=Verdict.FAIL)
    for standard in standards().values():
        keys = [plan.key for plan in standard.programmes if plan.releases_batch]
        decisive |= Q(revision__product__standard=standard.key, campaigns__programme__in=keys)
    tested = Batch.objects.filter(
        decisive, status=Batch.Status.UNDECIDED, campaigns__status=Campaign.Status.ISSUED
    )
    batches = (tested | Batch.objects.filter(status=Batch.Status.HELD)).distinct()
    for batch in batches.select_related("revision__product").order_by("pk")[: ITEMS_SHOWN + 1]:
        yield _batch_item(batch, _("Decide"), "campaigns:decide")


def _lapsing_equipment(user: User) -> Iterator[Item]:
    for item in Equipment.objects.filter(in_service=True).prefetch_related("certificates"):
        if item.status != Equipment.Status.VALID:
            until = _("Certified until %(day)s") % {"day": local_value(item.valid_until)}
            url = reverse("equipment:new_certificate", args=[item.pk])
            action = guide.Action(_("Add a certificate"), url)
            yield Item(
                str(item), item.get_absolute_url(), until if item.valid_until else "", item, action
            )


def _lapsing_qualifications(user: User) -> Iterator[Item]:
    for product in qualification.qualified_products():
        found = qualification.of(product)
        if found and found.lapses:
            yield Item(str(product), product.get_absolute_url(), " ".join(found.lapses))


def _suspended_products(user: User) -> Iterator[Item]:
    for campaign in suspension.causes():
        product, url = campaign.revision.product, reverse("campaigns:cure", args=[campaign.pk])
        action = guide.Action(_("Record the cause and its cure"), url)
        yield Item(str(product), product.get_absolute_url(), str(campaign), action=action)


def _periodic_tests_due(user: User) -> Iterator[Item]:
    today = timezone.localdate()
    for due in sorted(periodic_tests(), key=lambda due: due.on or today + DUE_NOTICE):
        if due.on is None:
            when = _("Not yet passed here")
        elif due.on > today + DUE_NOTICE:
            return
        else:
            when = _("Overdue since %(day)s") if due.on < today else _("Due by %(day)s")
            when %= {"day": local_value(due.on)}
        url = reverse("specimens:batches", query={"product": due.product.pk})
        yield Item(_(due.plan.title), url, f"{due.product}. {when}")


def _runs_under_way(user: User) -> Iterator[Item]:
    runs = Run.objects.filter(status__in=Run.UNDER_WAY).select_related("rig").order_by("ends_at")
    for run in runs.prefetch_related("entries", "mounts")[: ITEMS_SHOWN + 1]:
        watch = Watch(run)
        finish = f"{_('Expected finish')}: {local_value(watch.expected_finish)}."
        detail = " ".join([finish, *map(words, watch.alerts())])
        yield Item(f"{run.rig.name}: {run}", run.get_absolute_url(), detail, run)


def _recently_issued(user: User) -> Iterator[Item]:
    issued = register().filter(status__in=Protocol.EVER_ISSUED).order_by("-issued_at")
    for protocol in issued[: ITEMS_SHOWN + 1]:
        url = reverse("protocols:pdf", args=[protocol.pk], query={"download": 1})
        title = _name_of(protocol)
        action = guide.Action(_("Download the PDF"), url)
        yield Item(title, protocol.get_absolute_url(), _about(protocol.campaign), protocol, action)


def _failed_jobs(user: User) -> Iterator[Item]:
    for job in jobs.in_state(Job.State.FAILED):
        if isinstance(job, Protocol):
            if job.status == Protocol.Status.SIGNING:
                yield Item(str(job), job.get_absolute_url(), job.error)
        elif (evaluation := getattr(job, "evaluation", None)) and evaluation.campaign.is_editable:
            slot = Progress(evaluation.campaign).slot(evaluation.step, evaluation.specimen)
            if slot.calculation == job:
                yield Item(f"{evaluation.campaign}: {evaluation}", slot.url, job.error)


def _accounts(user: User) -> Iterator[Item]:
    people = list(User.objects.filter(is_active=True))
    for role in (Role.TECHNICIAN, Role.MANAGER, Role.HEAD):
        if not any(person.holds(role) for person in people):
            action = guide.Action(_("New account"), reverse("lims:new_account"))
            title = _("Nobody has this role yet: %(role)s") % {"role": role.label}
            yield Item(title, reverse("lims:accounts"), action=action)
    for person in people:
        if person.password_is_temporary:
            yield Item(str(person), person.get_absolute_url(), _("Still has a temporary password"))


def _first_steps(user: User) -> Iterator[Item]:
    steps = (
        (
            Equipment,
            _("Register the rigs and instruments, with their certificates"),
            "equipment:index",
        ),
        (Product, _("Add a product with its drawing"), "specimens:products"),
        (Batch, _("Register a batch and its specimens"), "specimens:batches"),
    )
    for model, title, view in steps:
        if not model._default_manager.exists():
            yield Item(title, reverse(view))


@dataclass(frozen=True)
class Worklist:
    title: StrOrPromise
    roles: tuple[Role, ...]
    items: Callable[[User], Iterator[Item]]
    # The list that has the rest.
    view: str


STAFF = (Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
WORKLISTS = (
    Worklist(
        gettext_lazy("First steps"), (Role.TECHNICIAN, Role.MANAGER), _first_steps, "overview:home"
    ),
    Worklist(gettext_lazy("Waiting for your signature"), STAFF, _to_sign, "protocols:index"),
    Worklist(
        gettext_lazy("Suspended products"),
        (Role.MANAGER,),
        _suspended_products,
        "specimens:products",
    ),
    Worklist(
        gettext_lazy("Batches to decide on"),
        (Role.MANAGER,),
        _batches_to_decide,
        "specimens:batches",
    ),
    Worklist(
        gettext_lazy("Campaigns in work"), (Role.TECHNICIAN,), _campaigns_in_work, "campaigns:index"
    ),
    Worklist(
        gettext_lazy("Batches not yet tested"),
        (Role.TECHNICIAN,),
        _untested_batches,
        "specimens:batches",
    ),
    Worklist(
        gettext_lazy("Periodic tests due"),
        (Role.MANAGER,),
        _periodic_tests_due,
        "specimens:products",
    ),
    Worklist(gettext_lazy("Rigs"), (Role.MANAGER,), _runs_under_way, "campaigns:wall"),
    Worklist(gettext_lazy("Certificates to renew"), STAFF, _lapsing_equipment, "equipment:index"),
    Worklist(
        gettext_lazy("Qualifications that may lapse"),
        (Role.MANAGER, Role.HEAD),
        _lapsing_qualifications,
        "specimens:products",
    ),
    Worklist(gettext_lazy("Failed tasks"), (Role.ADMINISTRATOR,), _failed_jobs, "campaigns:index"),
    Worklist(gettext_lazy("Accounts"), (Role.ADMINISTRATOR,), _accounts, "lims:accounts"),
    Worklist(
        gettext_lazy("Latest protocols"),
        (Role.AUDITOR, Role.HEAD),
        _recently_issued,
        "protocols:index",
    ),
)


def waiting_for(user: User) -> Iterator[tuple[Worklist, list[Item], bool]]:
    """Each of the user's lists that has anything in it, and whether it has more than is shown."""
    for worklist in WORKLISTS:
        if user.holds(*worklist.roles):
            items = list(islice(worklist.items(user), ITEMS_SHOWN + 1))
            if items:
                yield worklist, items[:ITEMS_SHOWN], len(items) > ITEMS_SHOWN
