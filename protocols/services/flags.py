"""What a reader or a signer of a document must know that the document itself cannot say."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from calculations.core.results import Verdict
from campaigns.models import Campaign
from campaigns.release.flaws import Concern, Gravity, flaws_of, serious
from campaigns.release.standing import standing_of
from campaigns.sampling.pieces import Fate, account_of
from campaigns.state.progress import Progress
from equipment.models import Certificate
from lims.models import Attachment
from protocols import capturing
from protocols.models import Protocol, Signature
from protocols.snapshot import Contents, Release
from specimens.models import Batch


def flags_of(protocol: Protocol, progress: Progress | None = None) -> list[Concern]:
    """Return the evidence against a document that is issued or being signed."""
    if protocol.status not in (Protocol.Status.SIGNING, Protocol.Status.ISSUED):
        return []
    batch = protocol.campaign.batch
    if release := protocol.snapshot.release:
        return [*standing_of(batch).doubts, *_pieces_gone(batch, release)]
    found = serious(flaws_of(progress or Progress(protocol.campaign)))
    found += [Concern(Gravity.DOUBTFUL, message) for message in _notes(protocol)]
    return found


def doubt_revoked(campaign: Campaign, **kwargs: Any) -> list[Concern]:
    """Return a concern for each of the campaign's protocols in force with a revoked signature."""
    touched = campaign.protocols.filter(
        release=None, status=Protocol.Status.ISSUED, pk__in=Signature.revoked().values("protocol")
    )
    message = _("Protocol %(number)s has a revoked signature. Amend it, so that it is signed anew.")
    return [
        Concern(Gravity.DOUBTFUL, message % {"number": one}, one.get_absolute_url())
        for one in touched.defer("data")
    ]


def _pieces_gone(batch: Batch, release: Release) -> Iterator[Concern]:
    account, left_out = account_of(batch), set(release.spent)
    if release.fit is None:
        # Such an old document left the failed pieces out without listing them.
        left_out |= {one.serial for one, loss in account.lost.items() if loss.fate == Fate.FAILED}
    if gone := [serial for serial in account.serials if serial not in left_out]:
        message = _("These pieces are no longer fit to ship: %(serials)s.")
        yield Concern(Gravity.DOUBTFUL, message % {"serials": ", ".join(gone)})
    elif account.fit < (release.fit or 0):
        message = _("Pieces that are still fit to ship: %(count)s.")
        yield Concern(Gravity.DOUBTFUL, message % {"count": account.fit})


def _notes(protocol: Protocol) -> Iterator[str]:
    campaign = protocol.campaign
    if _cites_withdrawn_file(protocol):
        yield _("A file that this document shows or names has been withdrawn.")
    if protocol.status != Protocol.Status.ISSUED:
        return
    for number in _annulled_certificates(protocol.snapshot.contents):
        yield _("Certificate %(number)s, which it names, has been annulled.") % {"number": number}
    if campaign.amendment_reason:
        yield _("Protocol %(number)s is being amended.") % {"number": protocol}
    is_stopped = campaign.batch.status in (Batch.Status.HELD, Batch.Status.REJECTED)
    if is_stopped and protocol.verdict == Verdict.PASS:
        status = campaign.batch.get_status_display()
        yield _("The decision on the batch is now: %(decision)s.") % {"decision": status}


def _annulled_certificates(contents: Contents) -> list[str]:
    """Return the named certificates that were annulled, and not registered again as they were."""
    named = {
        (one.number, one.issued_on) for item in contents.equipment for one in item.certificates
    }
    stored = Certificate.objects.filter(number__in=[number for number, _day in named])
    states = set(stored.values_list("number", "issued_on", "is_annulled"))
    return sorted(
        n for n, day in named if (n, day, True) in states and (n, day, False) not in states
    )


def _cites_withdrawn_file(protocol: Protocol) -> bool:
    withdrawn = Attachment.with_withdrawn.filter(is_withdrawn=True)
    cited = _files_in(protocol.snapshot.contents)
    if not (cited and withdrawn.filter(file__sha256__in=cited).exists()):
        return False
    # The same bytes may have been attached rightly here, and wrongly elsewhere.
    missing = cited - _files_in(capturing.contents(Progress(protocol.campaign)))
    return withdrawn.filter(file__sha256__in=missing).exists()


def _files_in(contents: Contents) -> set[str]:
    files = [file for task in contents.steps for file in (*task.photos, *task.files)]
    files += [photo for run in contents.runs for photo in run.photos]
    return {file.sha256 for file in files} | {source.sha256 for source in contents.sources}
