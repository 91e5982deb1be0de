"""One search through everything that has a number or a name."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from campaigns.state.summary import SUMMARIES
from equipment.models import Equipment
from lims.search import Searched, folded, matching
from lims.spelling import fold
from protocols.lists import register
from specimens.lists import STEEL_GRADE, with_verdicts
from specimens.models import Batch, Product, Specimen

HITS_SHOWN = 10


@dataclass(frozen=True)
class Kind:
    title: StrOrPromise
    # The list that has the rest.
    view: str
    rows: QuerySet[Any]
    # What a record is known by. Only these make an exact hit.
    identifiers: tuple[str, ...]
    # What tells it from its namesakes.
    details: Callable[[Any], tuple[object, ...]]
    descriptions: tuple[Searched, ...] = ()
    verdict: Callable[[Any], str] = lambda one: ""


KINDS = (
    Kind(
        _("Specimens"),
        "specimens:specimens",
        Specimen.objects.select_related("batch", "product"),
        ("serial", "own_heat"),
        lambda one: (one.product, f"{_('Batch')} {one.batch}", f"{_('Heat')} {one.heat}"),
    ),
    Kind(
        _("Batches"),
        "specimens:batches",
        with_verdicts(Batch.objects.select_related("revision__product")),
        ("number", "heat"),
        lambda one: (one.product, f"{_('Heat')} {one.heat}"),
        verdict=attrgetter("present_verdict"),
    ),
    Kind(
        _("Products"),
        "specimens:products",
        Product.objects.all(),
        ("designation",),
        lambda one: (one.get_standard_display(),),
        ("name", STEEL_GRADE),
    ),
    Kind(
        _("Protocols"),
        "protocols:index",
        register(),
        ("number",),
        lambda one: (one.title, one.campaign.revision.product),
        verdict=attrgetter("present_verdict"),
    ),
    Kind(
        _("Equipment"),
        "equipment:index",
        Equipment.objects.prefetch_related("certificates"),
        ("inventory_number", "serial_number"),
        lambda one: (one.model, one.serial_number),
        ("name", "model"),
    ),
)


class Hit(NamedTuple):
    record: Any
    details: str
    is_exact: bool
    verdict: str


class Group(NamedTuple):
    kind: Kind
    hits: list[Hit]
    has_more: bool


def search(query: str) -> list[Group]:
    SUMMARIES.refresh()
    groups = (_search(kind, query) for kind in KINDS)
    return [group for group in groups if group.hits]


def only_exact_hit(groups: list[Group]) -> Hit | None:
    exact = [hit for group in groups for hit in group.hits if hit.is_exact]
    return exact[0] if len(exact) == 1 else None


def _search(kind: Kind, query: str) -> Group:
    """Search one kind of record: exact matches first, then the newest."""
    is_named = Q(*(Exact(folded(name), fold(query)) for name in kind.identifiers), _connector=Q.OR)
    mentions = matching(kind.rows.model, query, *kind.identifiers, *kind.descriptions)
    rows = kind.rows.order_by("-pk")
    exact = list(rows.filter(is_named)[: HITS_SHOWN + 1])
    others = (row for row in rows.filter(mentions)[: HITS_SHOWN + 1] if row not in exact)
    hits = [
        Hit(
            row,
            " · ".join(map(str, filter(None, kind.details(row)))),
            row in exact,
            kind.verdict(row),
        )
        for row in (*exact, *others)
    ]
    return Group(kind, hits[:HITS_SHOWN], len(hits) > HITS_SHOWN)
