from django.db.models import BigIntegerField, QuerySet
from django.http import Http404

from campaigns.models import Campaign
from campaigns.state.progress import Progress
from campaigns.state.tasks import Task
from lims.prepared import prepared


@prepared
def _campaigns(pk: int) -> QuerySet[Campaign]:
    return Campaign.objects.filter(pk=pk).select_related("batch", "revision__product")


def find_progress(pk: int) -> Progress:
    # SQLite cannot take a larger number at all.
    if not (found := _campaigns(pk) if pk <= BigIntegerField.MAX_BIGINT else None):
        raise Http404
    return Progress(found[0])


def find_task(progress: Progress, key: str) -> Task:
    if (task := progress.find(key)) is None:
        raise Http404
    return task
