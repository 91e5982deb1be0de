"""What has come to light against a test since it was submitted.

A submitted test is never judged again. Later evidence is shown beside it, as flaws.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from django.utils.translation import gettext as _

from calculations.core.evaluation import Assessed, Outcome, evaluate
from calculations.core.inputs import RefusedError
from calculations.core.results import Finding, Verdict
from calculations.presentation.wording import words
from campaigns.models import Campaign, Submission
from campaigns.review.dates import Calendar
from campaigns.review.equipment_used import uncertified, used_while_suspect
from campaigns.sampling import heats
from campaigns.state.progress import Progress
from specimens.models import Revision


class Gravity(IntEnum):
    """What a concern stops. Each level also stops what the levels below it do."""

    # The batch cannot be accepted yet.
    PENDING = 1
    # Nothing more is signed on this evidence, and the documents that rest on it are flagged.
    DOUBTFUL = 2
    # An accepted batch goes on hold.
    ADVERSE = 3


@dataclass(frozen=True)
class Concern:
    gravity: Gravity
    message: str
    url: str = ""


def serious(concerns: "list[Concern]") -> list[Concern]:
    return [concern for concern in concerns if concern.gravity >= Gravity.DOUBTFUL]


def flaws_of(progress: Progress) -> list[Concern]:
    """Return the flaws of a campaign that is submitted, issued or being amended."""
    campaign = progress.campaign
    if not (campaign.is_frozen or campaign.amendment_reason):
        return []
    submission = progress.submission or Submission.objects.filter(campaign=campaign).first()
    if submission is None:
        return []
    return [
        *_corrected_records(progress, submission),
        *_lapsed_certificates(progress, submission),
        *_changed_heat(progress),
        *_contradictions(progress),
        *_missing_support(progress),
    ]


def _corrected_records(progress: Progress, submission: Submission) -> Iterator[Concern]:
    campaign = progress.campaign
    now, product_url = campaign.subject, campaign.revision.product.get_absolute_url()
    changed = {name for name, value in submission.subject.items() if now[name] != value}
    if changed & {"designation", "name"}:
        message = _("The product has been renamed since the protocol. Amend the protocol first.")
        yield Concern(Gravity.DOUBTFUL, message, product_url)
    if "drawing" in changed and not _only_gained_tables(campaign.revision, submission):
        verdict = _verdict_by_present_drawing(progress)
        if verdict == (campaign.verdict or Verdict.PASS):
            message = _("The drawing was corrected after the protocol. The verdict is the same.")
            yield Concern(Gravity.DOUBTFUL, message, product_url)
        else:
            message = _("The drawing was corrected after the protocol. The verdict would change.")
            yield Concern(Gravity.ADVERSE, message, product_url)
    if changed - {"designation", "name", "drawing", "revision"} or progress.specimens_have_changed:
        message = _(
            "The batch's details have changed since its protocol. Amend the protocol first."
        )
        yield Concern(Gravity.ADVERSE, message, campaign.batch.get_absolute_url())


def _only_gained_tables(revision: Revision, submission: Submission) -> bool:
    """A table that was left for later cannot have been used by this test."""
    then = submission.subject["drawing"]
    later = revision.product.get_standard().later_tables
    return bool(revision.drawing | {name: [] for name in later if then.get(name) == []} == then)


def _verdict_by_present_drawing(progress: Progress) -> Verdict:
    def run_method(task: Assessed) -> Outcome | None:
        if task.inputs is None or task.is_waived:
            return None
        try:
            result = task.step.method.run(task.inputs)
        except RefusedError:
            return None
        return Outcome(result.verdict, result.numbers)

    return evaluate(progress.programme, progress.evidence, run_method).verdict


def _lapsed_certificates(progress: Progress, submission: Submission) -> Iterator[Concern]:
    # A failing protocol may have been submitted with the lapse already printed in it.
    printed = [Finding.model_validate(one).text for one in submission.deviations]
    for equipment, text in uncertified(progress).items():
        if text not in printed:
            yield Concern(Gravity.ADVERSE, words(text), equipment.get_absolute_url())
    # About issued protocols, the manager decides after the search for what relied on it.
    if progress.campaign.status == Campaign.Status.SUBMITTED:
        for equipment, text in used_while_suspect(progress):
            if text not in printed:
                yield Concern(Gravity.DOUBTFUL, words(text), equipment.get_absolute_url())


def _changed_heat(progress: Progress) -> Iterator[Concern]:
    for task, newer in heats.to_share(progress):
        names = {"step": words(task.step.title), "batch": newer.campaign.batch}
        original = task.measurement.shared_from if task.measurement else None
        if heats.fails(task, newer):
            message = _("%(step)s: the heat has failed this test, in batch %(batch)s.")
            yield Concern(Gravity.ADVERSE, message % names, newer.get_absolute_url())
        elif task.is_done:
            is_corrected = original and original.campaign_id == newer.campaign_id
            gravity = Gravity.DOUBTFUL if is_corrected else Gravity.PENDING
            message = _(
                "%(step)s: the heat has a newer result than the protocol. Amend the protocol."
            )
            yield Concern(gravity, message % names, newer.get_absolute_url())
    for task in progress.tasks:
        copy = task.measurements[-1] if task.measurements and not task.is_waived else None
        if copy and (original := copy.shared_from):
            names = {"step": words(task.step.title), "batch": original.campaign.batch}
            if copy.is_of_another_heat:
                message = _("%(step)s: the result came from batch %(batch)s, of another heat.")
                yield Concern(Gravity.ADVERSE, message % names, task.url)
            elif heats.is_from_withdrawn(copy) and progress.verdict != Verdict.FAIL:
                message = _("%(step)s: the result came from a withdrawn test of batch %(batch)s.")
                yield Concern(Gravity.ADVERSE, message % names, task.url)


def _contradictions(progress: Progress) -> Iterator[Concern]:
    """Yield what other records say against the readings. It matters only for a pass."""
    if progress.verdict == Verdict.FAIL:
        return
    for dispute in progress.open_disputes:
        yield Concern(Gravity.ADVERSE, words(dispute.text), dispute.run.get_absolute_url())
    calendar = Calendar(progress)
    spoilt = {
        task.specimen: loss for task in progress.tasks if (loss := calendar.loss_before(task))
    }
    for specimen, loss in spoilt.items():
        message = _("Specimen %(serial)s was tested after it had been lost: %(loss)s.")
        url = specimen.get_absolute_url() if specimen else ""
        yield Concern(Gravity.ADVERSE, message % {"serial": specimen, "loss": loss}, url)


def _missing_support(progress: Progress) -> Iterator[Concern]:
    campaign = progress.campaign
    for task in progress.tasks:
        if task.lacks_files and task.measurement and task.measurement.has_withdrawn_files:
            message = _("%(step)s: its file is not attached.") % {"step": words(task.step.title)}
            yield Concern(Gravity.DOUBTFUL, message, task.url)
    if cited := campaign.basis.get("protocol"):
        standing = Campaign.objects.filter(protocol_number=cited, approved_values__isnull=False)
        if not standing.exists():
            message = _("The test was judged against protocol %(number)s, which no longer stands.")
            yield Concern(Gravity.DOUBTFUL, message % {"number": cited})
