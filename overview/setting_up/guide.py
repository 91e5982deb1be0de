"""What is set up and what comes next. All of it follows from the records; nothing is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.presentation.wording import words
from calculations.registry import standards
from campaigns.models import Campaign
from campaigns.state.next_action import Action
from equipment import kit
from equipment.services import KEEPERS
from inspections.offering import programmes_for
from lims.models import Laboratory, Role, User
from lims.services import who_can
from specimens.models import Batch, Product
from specimens.services import REGISTRARS

HOME = {"next": "/"}


@dataclass(frozen=True)
class Task:
    title: str
    detail: str
    is_done: bool = False
    # Who may do it, and where. A task that waits for an earlier one has no actions.
    roles: tuple[Role, ...] = ()
    actions: Sequence[Action] = ()
    # For a reader who may not do it: who may.
    left_to: str = ""


def guide_for(user: User) -> list[Task]:
    """Return the tasks, or none once the laboratory is at work."""
    if not user.holds(Role.ADMINISTRATOR, *KEEPERS) or Campaign.objects.exists():
        return []
    product = Product.objects.order_by("pk").last()
    laboratory = Task(_("Name the laboratory"), str(Laboratory.objects.get()), is_done=True)
    tasks = [laboratory, _people(), _product(product), _equipment(product), _batch(product)]
    return [] if all(task.is_done for task in tasks) else [_as_seen_by(user, t) for t in tasks]


def _as_seen_by(user: User, task: Task) -> Task:
    if task.actions and not user.holds(*task.roles):
        return replace(task, actions=(), left_to=who_can(*task.roles) if _held(task.roles) else "")
    return task


def _held(roles: Sequence[Role]) -> bool:
    return any(person.holds(*roles) for person in User.objects.all())


def _people() -> Task:
    title, people = _("Add the people"), list(User.objects.order_by("pk"))
    technicians = {one for one in people if one.holds(Role.TECHNICIAN)}
    managers = {one for one in people if one.holds(Role.MANAGER)}
    if technicians and managers and len(technicians | managers) > 1:
        names = (f"{one} ({one.role_names})" for one in people if one in technicians | managers)
        return Task(title, "; ".join(names), is_done=True)
    detail = _("A protocol needs two people: a technician, and a QC manager who approves it.")
    action = Action(title, reverse("lims:new_accounts"))
    return Task(title, detail, roles=(Role.ADMINISTRATOR,), actions=[action])


def _product(product: Product | None) -> Task:
    title = _("Add a product with its drawing")
    if product:
        return Task(title, str(product), is_done=True)
    actions = [
        Action(
            f"{words(one.subject)}, {words(one.designation)}",
            reverse("specimens:new_product", args=[one.key], query=HOME),
        )
        for one in standards().values()
    ]
    return Task(title, _("Its standard decides which tests there are."), False, REGISTRARS, actions)


def _equipment(product: Product | None) -> Task:
    title = _("Register the rigs and instruments, with their certificates")
    if product is None:
        return Task(title, _("The product's tests decide which are needed."))
    drawing, owned = product.revisions.all()[0].drawing, kit.in_service()
    certified = [one for one in owned if one.certificate_on(timezone.localdate())]
    kits = [(one, kit.kit_for(one, drawing)) for one in programmes_for(product).values()]
    if not kits:
        detail = _("This product has no tests yet. A QC manager can add an inspection to it.")
        action = Action(_("Own inspections"), reverse("inspections:index"))
        return Task(title, detail, False, (Role.MANAGER, Role.HEAD), [action])
    # A calculation needs no equipment, and so shows nothing about it.
    kits = [(one, pieces) for one, pieces in kits if pieces] or kits
    if ready := [words(one.title) for one, pieces in kits if not kit.lacking(pieces, certified)]:
        return Task(
            title, _("Equipped for: %(tests)s.") % {"tests": "; ".join(ready)}, is_done=True
        )
    # The test that has come furthest is taken for the one that is being prepared.
    programme, pieces = max(kits, key=lambda one: len(one[1]) - len(kit.lacking(one[1], owned)))
    names = {"test": words(programme.title)}
    if missing := kit.lacking(pieces, owned):
        names["pieces"] = ", ".join(piece.name for piece in missing)
        page = reverse("overview:kit", args=[product.pk], query={"programme": programme.key} | HOME)
        actions = [Action(_("Register the equipment"), page)]
        return Task(title, _("%(test)s still needs: %(pieces)s.") % names, False, KEEPERS, actions)
    wanted = {quantity for one in kit.lacking(pieces, certified) for quantity in one.quantities}
    actions = [
        Action(str(one), reverse("equipment:new_certificate", args=[one.pk], query=HOME))
        for one in owned
        if one not in certified and any(map(one.measures, wanted))
    ]
    return Task(title, _("Some of them have no valid certificate yet."), False, KEEPERS, actions)


def _batch(product: Product | None) -> Task:
    title = _("Register a batch and its specimens")
    if batch := Batch.objects.first():
        return Task(title, _("Batch %(number)s") % {"number": batch}, is_done=True)
    detail = _("The first test starts from it.")
    if product is None:
        return Task(title, detail)
    page = reverse("specimens:new_batch", query={"revision": product.revisions.all()[0].pk})
    return Task(title, detail, False, REGISTRARS, [Action(_("New batch"), page)])
