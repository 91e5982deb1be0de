"""What the home pages say about each product, stored because it takes many queries to find."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from calculations.presentation.wording import words
from campaigns.models import Campaign
from campaigns.release import qualification
from lims.localisation import in_each_language
from lims.trail.extracts import Extracts
from overview.due import periodic_tests_of
from overview.models import Drift, Outlook
from overview.trends import History
from specimens.models import Product

# A product that has not been tested for this long has no drift to attend to.
DRIFT_WATCHED_FOR = timedelta(days=180)

# Only a campaign's change of status counts, not each reading.
PATHS = {
    "specimens.product": ("pk",),
    "specimens.batch": ("revisions__batches",),
    "campaigns.campaign": ("revisions__batches__campaigns",),
} | dict.fromkeys(
    (
        "calculations.calculation",
        "campaigns.instrumentuse",
        "campaigns.measurement",
        "campaigns.run",
        "protocols.protocol",
        "specimens.specimen",
    ),
    (),
)


def _outlook_of(product: Product) -> Outlook:
    def lapses() -> str:
        found = qualification.of(product)
        return " ".join(found.lapses) if found else ""

    has_lapses = qualification.qualified_products().contains(product) and lapses()
    return Outlook(
        product=product,
        due={due.programme.key: due.on and str(due.on) for due in periodic_tests_of(product)},
        lapses=in_each_language(lapses) if has_lapses else None,
    )


def _lately_tested() -> QuerySet[Product]:
    recent = Campaign.objects.filter(opened_at__gte=timezone.now() - DRIFT_WATCHED_FOR)
    return Product.objects.filter(pk__in=recent.values("revision__product"))


def _drift_of(product: Product) -> Drift:
    flagged = [trend for trend in History(product).trends().values() if trend.is_flagged]

    def signals() -> str:
        return " ".join(f"{words(t.figure.quantity.label)}: {t.latest_signal}." for t in flagged)

    return Drift(product=product, signals=in_each_language(signals) if flagged else None)


OUTLOOKS = Extracts(Outlook, Product.objects.all, _outlook_of, PATHS)
# Too slow for a page to wait for, so only the scheduler refreshes it.
DRIFTS = Extracts(Drift, _lately_tested, _drift_of, PATHS, rests_on_others=False)
