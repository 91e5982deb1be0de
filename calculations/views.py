from django.core import signing
from django.http import Http404, HttpResponse
from django.views.decorators.cache import cache_control

from calculations.presentation import charts
from lims.views import Request


@cache_control(private=True, max_age=60)
def chart(request: Request, description: str) -> HttpResponse:
    try:
        return HttpResponse(charts.svg_at(description), content_type="image/svg+xml")
    except signing.BadSignature:
        raise Http404 from None
