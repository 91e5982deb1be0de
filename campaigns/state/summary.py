"""The stored summary of each campaign that is being worked on, for lists and home pages."""

from django.db.models import QuerySet

from calculations.core.conformity import Conformity
from campaigns.models import Campaign, Summary
from campaigns.state.next_action import next_action
from campaigns.state.progress import Progress
from lims.localisation import in_each_language
from lims.models import TrailEntry
from lims.trail.extracts import Extracts


def _in_work() -> QuerySet[Campaign]:
    campaigns = Campaign.objects.filter(status__in=Campaign.EDITABLE)
    return campaigns.select_related("batch", "revision__product")


def summarise(campaign: Campaign) -> Summary:
    progress = Progress(campaign)
    due = [task for task in progress.tasks if not task.is_waived]
    actions = in_each_language(lambda: next_action(progress))
    measured = campaign.measurements.filter(shared_from=None).values_list("recorded_by", flat=True)
    moves = TrailEntry.objects.filter(record=campaign.reference, changes__has_key="status")
    return Summary(
        campaign=campaign,
        verdict=progress.verdict.value,
        is_conditional_pass=progress.conformity is Conformity.CONDITIONAL_PASS,
        tasks_done=sum(task.is_done and not task.unfinished_run for task in due),
        tasks_due=len(due),
        action_labels={language: one.label for language, one in actions.items() if one},
        action_url=next((one.url for one in actions.values() if one), ""),
        holder_id=measured.last() or campaign.opened_by_id,
        since=moves.values_list("at", flat=True).last() or campaign.opened_at,
    )


SUMMARIES = Extracts(
    Summary,
    _in_work,
    summarise,
    paths={
        "campaigns.campaign": ("pk",),
        "campaigns.run": ("runs",),
        "campaigns.measurement": ("measurements", "measurements__shared_from"),
        "calculations.calculation": ("evaluations__calculation",),
        "protocols.protocol": (),
        "specimens.specimen": ("members__specimen",),
        "specimens.batch": (
            "batch",
            "members__specimen__batch",
            "measurements__shared_from__campaign__batch",
        ),
    },
)
