"""When each product's periodic tests fall due."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from calculations.core.programmes import Programme
from campaigns.models import Campaign
from inspections.offering import programmes_for
from lims.localisation.calendar import months_after
from specimens.models import Batch, Product


class Due(NamedTuple):
    product: Product
    programme: Programme
    # None if it has never been passed here.
    on: date | None


def periodic_tests_of(product: Product) -> Iterator[Due]:
    """List its periodic tests, except those under way, once a batch of it has been accepted."""
    if not Batch.objects.filter(revision__product=product, status=Batch.Status.ACCEPTED).exists():
        return
    own = Campaign.objects.filter(revision__product=product)
    for programme in programmes_for(product).values():
        months = programme.due and (programme.due.months or product.periodic_months)
        alike = own.following(programme)
        if months and not alike.filter(status__in=Campaign.UNFINISHED).exists():
            last = alike.last_passed()
            yield Due(product, programme, months_after(last.ended_on, months) if last else None)


def periodic_tests() -> Iterator[Due]:
    for product in Product.objects.order_by("pk"):
        yield from periodic_tests_of(product)
