from django.http import Http404
from django.shortcuts import get_object_or_404

from campaigns.models import Campaign
from campaigns.progress import Progress
from campaigns.slots import Slot


def find_progress(pk: int) -> Progress:
    campaigns = Campaign.objects.select_related("batch", "revision__product")
    return Progress(get_object_or_404(campaigns, pk=pk))


def find_slot(progress: Progress, key: str) -> Slot:
    for slot in progress.slots:
        if slot.key == key:
            return slot
    raise Http404
