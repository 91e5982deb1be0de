"""Which specimens and batches are still there to be tested or shipped."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from calculations.core.programmes import RejectBatch, ReleaseBatch
from calculations.core.results import Verdict
from campaigns.models import Campaign, Measurement, Member
from campaigns.sampling.pieces import losses
from specimens.models import Batch, Batches, Product, Specimen

BATCHES_IN_STOCK = 20


def unspent(product: Product, among: Q | None = None) -> QuerySet[Specimen]:
    """Return the specimens that nothing has used up, damaged or found faulty."""
    specimens = product.specimens.filter(among or Q())
    return specimens.exclude(pk__in=list(losses(product, specimens))).order_by("pk")


def free_specimens(batch: Batch) -> QuerySet[Specimen]:
    """Return the unspent specimens that no campaign holds or has a protocol's readings of."""
    busy = Member.objects.filter(
        specimen=OuterRef("pk"), is_dropped=False, campaign__status__in=Campaign.UNFINISHED
    )
    measured = Measurement.objects.filter(specimen=OuterRef("pk"))
    tested = measured.exclude(campaign__status=Campaign.Status.CANCELLED)
    return unspent(batch.product, Q(batch=batch)).filter(~Exists(busy), ~Exists(tested))


def other_stock(batch: Batch) -> QuerySet[Batch]:
    """The maker's latest other batches to the same drawing that have passed acceptance."""
    passed = Campaign.objects.that(ReleaseBatch).filter(
        batch=OuterRef("pk"), approved_values__isnull=False
    )
    alike = _in_stock(batch.product).of_maker(batch.maker).filter(revision=batch.revision)
    others = alike.filter(Exists(passed)).exclude(pk=batch.pk).order_by("-pk")
    return others.filter(pk__in=list(others.values_list("pk", flat=True)[:BATCHES_IN_STOCK]))


def _in_stock(product: Product) -> Batches:
    return unrejected(product).exclude(status=Batch.Status.HELD)


def unrejected(product: Product) -> Batches:
    """Keep the batches that neither a decision nor a protocol has rejected."""
    failed = Campaign.objects.that(RejectBatch).filter(
        batch=OuterRef("pk"), status=Campaign.Status.ISSUED, verdict=Verdict.FAIL
    )
    batches = Batch.objects.filter(~Exists(failed), revision__product=product)
    return batches.exclude(status=Batch.Status.REJECTED)


def pool_of(campaign: Campaign) -> QuerySet[Specimen]:
    batch, outcomes = campaign.batch, campaign.get_programme().sample.pool
    stock = _in_stock(batch.product).filter(pk__in=campaign.stock)
    pool = unspent(batch.product, Q(batch=batch) | Q(batch__in=stock))
    if outcomes:
        members = Member.objects.filter(specimen=OuterRef("pk"))
        ruled = members.filter(campaign__approved_values__isnull=False, outcome__in=outcomes)
        is_busy = Exists(members.filter(campaign__status__in=Campaign.UNFINISHED, is_dropped=False))
        pool = pool.filter(Exists(ruled), ~is_busy)
    return pool.exclude(memberships__campaign=campaign)
