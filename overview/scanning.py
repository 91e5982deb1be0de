"""The address on a label, and where it leads."""

import re

from django.urls import reverse

from calculations.core.results import Verdict
from campaigns.models import Campaign, Run
from campaigns.obstacles import is_open
from campaigns.progress import Progress
from campaigns.slots import Slot, State
from equipment.models import Equipment
from lims.models import Role, User
from specimens.models import Specimen

Labelled = Specimen | Equipment

# Labels outlive releases: these letters, and the address around them, can never change.
KINDS: dict[str, type[Labelled]] = {"s": Specimen, "e": Equipment}
_ADDRESS = re.compile(r"https?:\S*/q/(?P<kind>[se])(?P<pk>[0-9]+)/?")
# A scanner presses keys, and a Russian layout makes other characters of them.
_RUSSIAN_KEYS = str.maketrans("резыжйу.", "htps:qe/")


def path_of(thing: Labelled) -> str:
    kind = next(letter for letter, model in KINDS.items() if isinstance(thing, model))
    return reverse("overview:scan", args=[kind, thing.pk])


def find(kind: str, pk: str) -> Labelled | None:
    return KINDS[kind].objects.filter(pk=int(pk)).first()


def recognise(text: str) -> Labelled | None:
    """The host is ignored, since the laboratory may have moved since the label was printed."""
    address = _ADDRESS.fullmatch(text.lower().translate(_RUSSIAN_KEYS))
    return find(**address.groupdict()) if address else None


def next_step(thing: Labelled, user: User) -> str:
    url = _of_specimen(thing, user) if isinstance(thing, Specimen) else _of_rig(thing)
    return url or thing.get_absolute_url()


def _of_rig(rig: Equipment) -> str | None:
    runs = rig.runs.order_by("starts_at")
    run = runs.filter(status__in=Run.UNDER_WAY).first()
    run = run or runs.filter(status=Run.Status.BOOKED).first()
    return run.get_absolute_url() if run else None


def _of_specimen(specimen: Specimen, user: User) -> str | None:
    if mount := specimen.mounts.filter(run__status__in=Run.UNDER_WAY).first():
        return mount.run.get_absolute_url()
    members = specimen.memberships.filter(is_dropped=False, campaign__status__in=Campaign.EDITABLE)
    for member in members:
        if slot := _waiting_slot(Progress(member.campaign), specimen):
            return _work_on(slot, user)
    return None


def _waiting_slot(progress: Progress, specimen: Specimen) -> Slot | None:
    """Its first open step, or an earlier one of the whole campaign that it must wait for."""
    has_failed = progress.verdict == Verdict.FAIL
    ahead = [
        slot
        for slot in progress.slots
        if slot.specimen == specimen
        and (is_open(slot, has_failed) or slot.state == State.BLOCKED or slot.unfinished_run)
    ]
    way = [*progress.leading_to(ahead[-1]), ahead[-1]] if ahead else []
    return next((slot for slot in way if slot.unfinished_run or _awaits(slot, has_failed)), None)


def _awaits(slot: Slot, has_failed: bool) -> bool:
    """A summary stays incomplete until the specimens are done, and holds none of them up."""
    return is_open(slot, has_failed) and not (slot.step.collects and slot.is_done)


def _work_on(slot: Slot, user: User) -> str:
    if run := slot.unfinished_run:
        return run.get_absolute_url()
    if user.holds(Role.TECHNICIAN) and slot.state in (State.TO_DO, State.DONE):
        if slot.can_be_booked:
            return reverse("campaigns:book", args=[slot.campaign.pk, slot.step.key])
        # Once a table of rows is begun, the step's page has the form of each.
        if slot.step.typed and not (slot.step.is_typed_by_rows and slot.is_done):
            return slot.entry_url
    return slot.url
