from django.http import Http404
from django.shortcuts import get_object_or_404

from campaigns.models import Campaign
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task


def find_progress(pk: int) -> Progress:
    campaigns = Campaign.objects.select_related("batch", "revision__product")
    return Progress(get_object_or_404(campaigns, pk=pk))


def find_task(progress: Progress, key: str) -> Task:
    if (task := progress.find(key)) is None:
        raise Http404
    return task
