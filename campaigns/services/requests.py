"""The customer's request that a campaign is carried out for."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from calculations.core.conformity import DecisionRule
from campaigns.models import Campaign
from lims.models import Role, User
from lims.services import require_reason, service
from lims.trail import writing as trail
from specimens.customers.models import CustomerRequest
from specimens.models import Batch


def require_received(request: CustomerRequest, batch: Batch) -> None:
    if not request.is_open:
        raise ValidationError({"request": _("This request is closed. Open it again first.")})
    if not request.receipts.filter(batch=batch).exists():
        message = _("Record the receipt of this batch on the request's page first.")
        raise ValidationError({"request": message})


@service(Role.TECHNICIAN, Role.MANAGER)
def assign_request(
    actor: User, campaign: Campaign, *, request: CustomerRequest | None, reason: str
) -> Campaign:
    """Move a campaign to another request, or to none. It takes that request's decision rule."""
    campaign.require_editable()
    if request == campaign.request:
        raise ValidationError({"request": _("Nothing has changed.")})
    if request:
        require_received(request, campaign.batch)
    require_reason(reason)
    rule = request.decision_rule if request else DecisionRule.SIMPLE.value
    return trail.update(actor, campaign, reason=reason, request=request, decision_rule=rule)


def follow_request(
    actor: User, request: CustomerRequest, batch: Batch | None, **kwargs: Any
) -> None:
    """Pass a request's correction on to its campaigns. Refuse it if a protocol would be untrue."""
    campaigns = request.campaigns.exclude(status=Campaign.Status.WITHDRAWN)
    for campaign in campaigns.filter(batch=batch) if batch else campaigns:
        campaign.require_uncited()
        if campaign.receipt:
            trail.update(actor, campaign, decision_rule=request.decision_rule)
        elif campaign.status == Campaign.Status.CANCELLED:
            trail.update(actor, campaign, request=None)
        else:
            message = _("%(campaign)s tests this batch for this request.") % {"campaign": campaign}
            raise ValidationError({"batch": message})
