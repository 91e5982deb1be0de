"""The decision on a batch from its sample, and from the doubled one if a spring failed (6.5)."""

from collections.abc import Iterator, Sequence

from calculations.sdk import (
    VERDICT_LABELS,
    Breach,
    Input,
    Method,
    Output,
    Problem,
    Result,
    Verdict,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.stb1274.spring import count, repeated_serials

RETEST_FACTOR = 2
LEAF_COUNTS = {
    "hardness_leaves": _("Leaves tested for hardness"),
    "decarburisation_leaves": _("Leaves tested for decarburisation"),
}

FIT = Output("fit_springs", _("Springs fit for release"), "N_r", "", "8.1", 0)


class Inspected(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")
    sample: int = declare(_("Sample"), ge=1, le=2)
    verdict: Verdict = declare(_("Verdict"), choices=VERDICT_LABELS)
    hardness_leaves: int = count(_("Leaves tested for hardness"), default=0)
    decarburisation_leaves: int = count(_("Leaves tested for decarburisation"), default=0)


class Inspection(Input):
    batch_size: int = count(_("Pieces in the batch"), "N")
    removed: int = count(_("Faulty springs taken out of the batch"), "N_1", default=0)
    sample_size: int = count(_("Springs in the sample"), ge=1)
    retest_size: int | None = count(_("Springs drawn for the retest"), default=None)
    leaves_per_spring: int = count(_("Leaves in a spring"))
    hardness_leaves: int = count(_("Leaves tested for hardness"))
    decarburisation_leaves: int = count(_("Leaves tested for decarburisation"))
    springs: list[Inspected] = declare(_("Springs inspected"), max_length=100_000)

    def problems(self) -> Iterator[Problem]:
        counts = {"removed": self.removed, "sample_size": self.sample_size}
        for name, number in (counts | {"springs": len(self.springs)}).items():
            if number > self.batch_size:
                message = _("The batch has only {count} pieces.")
                yield Problem(name, say(message, count=self.batch_size))
        yield from repeated_serials("springs", [spring.serial for spring in self.springs])
        for row, spring in enumerate(self.springs):
            for name in LEAF_COUNTS:
                if getattr(spring, name) > self.leaves_per_spring:
                    message = _("The spring has only {count} leaves.")
                    text = say(message, count=self.leaves_per_spring)
                    yield Problem(f"springs.{row}.{name}", text)


def decide(given: Inspection) -> Result:
    working = Working(given)
    first, second = ([s for s in given.springs if s.sample == number] for number in (1, 2))
    due = min(RETEST_FACTOR * given.sample_size, given.batch_size - given.sample_size)
    doubled = due if given.retest_size is None else min(due, given.retest_size)
    _count(working, given, first, 1, given.sample_size)
    if not second:
        # With no springs left to double the sample from, the first result is the final one.
        breach = Breach.RETEST if doubled > 0 else Breach.FAIL
        working.check(
            _("Springs of the sample that failed"), "6.5", _failed(first), maximum=0, breach=breach
        )
    else:
        working.warn(
            "6.5",
            say(
                _("Springs of the first sample that failed: {count}. The doubled sample decides."),
                count=_failed(first),
            ),
        )
        if doubled < due:
            # The rest of the batch was used up by other tests, or taken out.
            label = _("Springs drawn for the retest")
            working.check(label, "6.5", doubled, minimum=due, breach=Breach.DEVIATION)
        _count(working, given, second, RETEST_FACTOR, doubled)
        working.check(
            _("Springs of the doubled sample that failed"), "6.5", _failed(second), maximum=0
        )
    if working.verdict == Verdict.PASS:
        fit = max(given.batch_size - given.removed - _failed(first), 0)
        working.value(FIT, fit, "N − N_1 − N_2", {"N_2": _failed(first)})
    return working.result()


def _failed(springs: Sequence[Inspected]) -> int:
    return sum(spring.verdict == Verdict.FAIL for spring in springs)


def _count(
    working: Working, given: Inspection, springs: Sequence[Inspected], times: int, size: int
) -> None:
    """Check that enough springs and leaves of this sample have been inspected."""
    place = say(_("First sample") if times == 1 else _("Doubled sample"))
    leaves = size * given.leaves_per_spring
    judged = sum(spring.verdict in (Verdict.PASS, Verdict.FAIL) for spring in springs)
    counts = [(_("Springs inspected"), judged, size)]
    for name, label in LEAF_COUNTS.items():
        wanted = min(times * getattr(given, name), leaves)
        counts.append((label, sum(getattr(spring, name) for spring in springs), wanted))
    for label, found, wanted in counts:
        text = say("{place}. {what}", place=place, what=say(label))
        working.check(text, "6.2.2, 6.4", found, minimum=wanted, breach=Breach.INCOMPLETE)


METHOD = Method(
    "stb1274.batch", _("Result for the batch"), "6.5", Inspection, decide, (FIT,), version=2
)
