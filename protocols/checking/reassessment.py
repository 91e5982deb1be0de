"""Finding the standing protocols that today's programmes and methods would judge otherwise."""

from hashlib import sha256
from typing import Any

from calculations.core.programmes import Standard
from calculations.registry import standards
from protocols.checking.recomputation import Today, changed_versions, judge_today
from protocols.models import Protocol, Reassessment

# The scheduler has other chores, so a large register takes several of its rounds.
PROTOCOLS_A_ROUND = 200


def reassess(**kwargs: Any) -> None:
    """Judge again the protocols that today's versions have not judged yet."""
    for standard in standards().values():
        versions = _versions_of(standard)
        standing = Protocol.objects.concluding().filter(standard=standard.key)
        waiting = standing.exclude(reassessment__versions=versions).values_list("pk", flat=True)
        for pk in list(waiting[:PROTOCOLS_A_ROUND]):
            snapshot = Protocol.objects.get(pk=pk).snapshot
            is_outdated = bool(changed_versions(snapshot))
            today = judge_today(snapshot) if is_outdated else Today(snapshot.contents.verdict, [])
            found = [finding.model_dump(mode="json") for finding in today.differences]
            values = {"versions": versions, "verdict": today.verdict, "differences": found or None}
            Reassessment.objects.update_or_create(values, protocol_id=pk)


def _versions_of(standard: Standard) -> str:
    versions = [(programme.key, programme.version) for programme in standard.programmes]
    versions += [(method.key, method.version) for method in standard.methods]
    return sha256(repr(sorted(versions)).encode()).hexdigest()
