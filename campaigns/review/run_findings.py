"""Deviations that come from comparing a run's log with the clock and with the rig's reports."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import zip_longest

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.core.results import Finding
from calculations.core.runlog import Kind, in_hours
from calculations.core.text import Text, say
from campaigns.models import Run
from campaigns.state.progress import Progress


def run_findings(progress: Progress) -> Iterator[Finding]:
    for run in progress.runs:
        texts = [*map(Text.model_validate, run.strays), *_late_pauses(run)]
        texts += [one.ruling for one in progress.disputes if one.run == run and one.is_settled]
        title = progress.programme.step(run.step).title
        yield from (Finding(step=title, clause=run.work.clause, text=text) for text in texts)


def _late_pauses(run: Run) -> Iterator[Text]:
    """Yield the pauses that were logged later than the counter says the rig stopped."""
    stretches = list(run.log.stretches())
    for stretch, pause in zip_longest(stretches, stretches[1:]):
        if stretch.last.kind == Kind.PAUSE and stretch.unexplained:
            yield say(
                gettext_noop(
                    "The log does not explain {hours} h before the pause of {day}. "
                    "The rig may have stood for {total} h."
                ),
                hours=in_hours(stretch.unexplained),
                day=timezone.localdate(stretch.last.at),
                total=in_hours(stretch.unexplained + (pause.duration if pause else timedelta())),
            )
