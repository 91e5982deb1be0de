from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from campaigns.forms.campaigns import ReplacementForm, SpecimensForm
from campaigns.models import Campaign, Member
from campaigns.services import replacements, samples
from lims.forms.common import ReasonForm
from lims.models import Role
from lims.views import Request, allow, bind, form_page


@allow(Role.TECHNICIAN, Role.MANAGER)
def add(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    is_drawn = campaign.get_programme().sample.is_random
    return form_page(
        request,
        bind(request, forms.Form)
        if is_drawn
        else bind(request, SpecimensForm, batch=campaign.batch),
        partial(
            samples.draw_another if is_drawn else samples.add_specimens, request.user, campaign
        ),
        then=campaign.get_absolute_url(),
        check=partial(samples.require_open_ended, campaign),
        title=_("Add specimens"),
        lead=_("One more is drawn at random.") if is_drawn else campaign,
    )


@allow(Role.TECHNICIAN, Role.MANAGER)
def drop(request: Request, pk: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=pk)
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(samples.drop_specimen, request.user, member),
        then=member.campaign.get_absolute_url(),
        title=_("Take specimen %(serial)s out of the test") % {"serial": member},
        lead=member.campaign,
        submit=_("Take out"),
    )


@allow(Role.TECHNICIAN, Role.MANAGER)
def retest(request: Request, pk: int) -> HttpResponse:
    campaign = get_object_or_404(Campaign, pk=pk)
    return form_page(
        request,
        bind(request, forms.Form),
        partial(samples.draw_retest, request.user, campaign),
        then=campaign.get_absolute_url(),
        check=partial(samples.retest_size_of, campaign),
        title=_("Draw the second sample"),
        lead=_(
            "It is drawn at random, once, and its result is final. "
            "If too few pieces are left, the first result stands."
        ),
        submit=_("Draw"),
    )


@allow(Role.TECHNICIAN, Role.MANAGER)
def replace(request: Request, pk: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=pk)
    campaign = member.campaign
    return form_page(
        request,
        bind(request, ReplacementForm, campaign=campaign),
        partial(replacements.replace_specimen, request.user, member),
        then=campaign.get_absolute_url(),
        check=partial(replacements.require_replaceable, member),
        title=_("Replace specimen %(serial)s") % {"serial": member},
        lead=_(
            "It is never tested or shipped again. The other specimens keep their readings, and the "
            "protocol reports the change. A random sample draws the next piece."
        ),
        submit=_("Replace"),
    )
