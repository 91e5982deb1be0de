"""The failed tests that stop a product's release, until their cause is cured."""

from django.db.models import Exists, OuterRef, QuerySet

from calculations.core.programmes import SuspendProduct
from calculations.core.results import Verdict
from campaigns.models import Campaign, Evaluation
from specimens.models import Product


def causes(product: Product | None = None) -> list[Campaign]:
    """Return the failed tests that suspend the product, even unfinished or withdrawn ones."""
    campaigns = _uncured() if product is None else _uncured().filter(revision__product=product)
    ordered = campaigns.select_related("batch", "revision__product").order_by("pk")
    return list(filter(_stands_failed, ordered))


def _uncured() -> QuerySet[Campaign]:
    failures = Evaluation.objects.filter(campaign=OuterRef("pk"), calculation__verdict=Verdict.FAIL)
    return Campaign.objects.that(SuspendProduct).filter(Exists(failures), cure=None)


def _stands_failed(campaign: Campaign) -> bool:
    """Return whether a failure still counts. Only a corrected reading that passes undoes it."""
    if campaign.is_frozen and campaign.verdict == Verdict.FAIL:
        return True
    results = campaign.evaluations.filter(
        step__in=[step.key for step in campaign.get_programme().steps if step.is_decisive],
        calculation__verdict__in=(Verdict.PASS, Verdict.FAIL),
    ).values_list("step", "specimen", "calculation__verdict")
    if campaign.amendment_reason and campaign.approved_values is None:
        # The failed protocol has the last word until its amendment is issued.
        return results.filter(calculation__verdict=Verdict.FAIL).exists()
    latest = {(step, specimen): verdict for step, specimen, verdict in results.order_by("pk")}
    return Verdict.FAIL in latest.values()
