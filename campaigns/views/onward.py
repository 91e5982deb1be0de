"""Where a saved form leads: straight to the next action, unless there is something to see."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from calculations.core.results import Verdict
from calculations.models import Calculation
from campaigns.review.equipment_used import uncertified, unmeasurable
from campaigns.state.next_action import next_action
from campaigns.state.progress import Progress
from campaigns.views import find_progress
from lims.jobs.waiting import wait_for
from lims.models import Role
from lims.views import Request, allow

CALCULATING_S = 5


def onward(progress: Progress) -> str:
    """Return the address to go to once a step has been saved without trouble."""
    if progress.is_calculating and next_action(progress) is None:
        return reverse("campaigns:next", args=[progress.campaign.pk])
    return _next_page(progress)


@allow(Role.TECHNICIAN)
def after_calculating(request: Request, pk: int) -> HttpResponse:
    """Go on once the results are there. If they are slow, the campaign's page waits for them."""
    wait_for(Calculation.objects.filter(evaluation__campaign=pk), CALCULATING_S)
    return redirect(_next_page(find_progress(pk)))


def _next_page(progress: Progress) -> str:
    action = next_action(progress)
    if action and action.is_routine and not _has_bad_news(progress):
        return action.url
    return progress.campaign.get_absolute_url()


def _has_bad_news(progress: Progress) -> bool:
    """Whether the campaign's page must be seen. The later forms show doubts by themselves."""
    runs = (task for task in progress.tasks if task.step.rig and task.is_done)
    if progress.verdict == Verdict.FAIL or any(task.is_open(has_failed=False) for task in runs):
        return True
    return bool(uncertified(progress) or unmeasurable(progress))
