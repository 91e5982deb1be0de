"""What was corrected in a campaign, so that a reviewer can see a failure that has gone."""

from collections import defaultdict
from collections.abc import Iterator

from calculations.core.results import Check, Finding, Result, Verdict
from campaigns.models import Campaign, Measurement, RunEntry
from campaigns.review.deviations import doubted, failed_check
from campaigns.state.progress import Progress
from lims.models import TrailEntry
from lims.trail import reading


def corrected_failures(progress: Progress) -> Iterator[Finding]:
    """Failures, deviations and doubts that an earlier version had and the present one has not."""
    results = defaultdict(list)
    for evaluation in progress.campaign.evaluations.select_related("calculation").reverse():
        results[evaluation.step, evaluation.specimen_id].append(evaluation.calculation.result)
    for task in progress.tasks:
        known = [check.label for check in _breaches(task.result)]
        doubts = [doubt.subject for doubt in task.result.doubts] if task.result else []
        # A step that sums others up changes as results arrive, which corrects nothing.
        key = task.step.key, task.specimen.pk if task.specimen else None
        for result in () if task.step.collects else results[key]:
            for check in _breaches(result):
                if check.label not in known:
                    known.append(check.label)
                    yield failed_check(task, check)
            for doubt in result.doubts if result else ():
                if doubt.subject not in doubts:
                    doubts.append(doubt.subject)
                    yield doubted(task, doubt)


def corrected_readings(campaign: Campaign) -> list[reading.Line]:
    """The trail's entries for readings that were corrected or struck out."""
    subjects = [record.reference for record in (campaign, *campaign.runs.all())]
    entries = TrailEntry.objects.filter(subject__in=subjects).exclude(reason="").order_by("number")
    lines = reading.lines(entries.select_related("actor"))
    return [line for line in lines if isinstance(line.record, Measurement | RunEntry)]


def _breaches(result: Result | None) -> list[Check]:
    checks = result.checks if result else []
    return [check for check in checks if check.is_deviation or check.verdict == Verdict.FAIL]
