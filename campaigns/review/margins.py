"""Results that lie within their uncertainty of a limit."""

from collections.abc import Iterator

from calculations.core.conformity import DecisionRule
from calculations.core.results import Finding
from calculations.core.text import _, say
from campaigns.state.progress import Progress

CONDITIONAL = _("Conditional pass: “{check}” is nearer to its limit than its uncertainty.")
UNBANDED = _("The guard band is not applied to “{check}”, because its uncertainty is not known.")


def near_limits(progress: Progress) -> list[Finding]:
    """Return the checks that a reviewer should look at, whatever the decision rule is."""
    return [
        Finding(step=task.step.title, serial=task.serial, clause=check.clause, check=check)
        for task in progress.tasks
        for check in (task.notable_result.all_checks if task.notable_result else ())
        if check.is_near_limit
    ]


def unproven_passes(progress: Progress) -> Iterator[Finding]:
    """Yield the passes that a guard band does not confirm. Approving them needs a reason."""
    if progress.campaign.decision_rule != DecisionRule.GUARD_BAND:
        return
    for task in progress.tasks:
        for check in task.result.all_checks if task.result else ():
            is_unproven = check.is_near_limit or check.lacks_uncertainty
            if check.passed and check.judges_specimen and is_unproven:
                text = say(CONDITIONAL if check.is_near_limit else UNBANDED, check=check.label)
                title = task.step.title
                yield Finding(step=title, serial=task.serial, clause=check.clause, text=text)
