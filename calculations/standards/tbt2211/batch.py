"""What failed springs mean for their batch (8.4)."""

from collections.abc import Iterator
from decimal import Decimal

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
    worst,
)
from calculations.standards.tbt2211 import axial, bowing, spring
from calculations.standards.tbt2211.inspected_spring import as_bowing
from calculations.standards.tbt2211.sampling import sample_size

FIT = Output("fit_springs", _("Springs fit for release"), "", "", "8.4", 0)
# By the drawing's `few_coils_tolerance`.
FEW_COILS_NOTES = {
    "formula": _("Under five active coils: the drawing chooses formula (2) for the stiffness."),
    "usual": _("Under five active coils: the drawing keeps ±5 % for the stiffness."),
    None: _("Under five active coils: formula (2) is used, as the drawing makes no choice."),
}


class Inspected(Input):
    serial: str = declare(_("Specimen"), max_length=60, default="")
    verdict: Verdict = declare(_("Verdict"), choices=VERDICT_LABELS)
    curve_verdict: Verdict | None = declare(_("Axial curve"), choices=VERDICT_LABELS, default=None)
    first_direction_deg: Decimal | None = spring.direction(
        _("Direction of bowing, first load"), default=None
    )
    second_direction_deg: Decimal | None = spring.direction(
        _("Direction of bowing, second load"), default=None
    )
    force_n: Decimal | None = spring.signed_force(bowing.FORCE, default=None)


class Inspection(Input):
    batch_size: int = declare(_("Pieces in the batch"), ge=1, le=10**8)
    sample_size: int = declare(_("Springs in the sample"), ge=1, le=10**8)
    inspects_each: bool = declare(_("Every spring is inspected"), default=False)
    whole_springs: int | None = declare(
        _("Springs left after losses and earlier failures"), ge=1, le=10**8, default=None
    )
    stiffness_method: str = declare(
        _("Stiffness is judged"), choices=spring.STIFFNESS_METHODS, default="points"
    )
    active_coils: Decimal | None = spring.active_coils(default=None)
    tolerance_percent: Decimal | None = spring.stiffness_tolerance()
    few_coils_tolerance: str | None = spring.few_coils_tolerance()
    max_bowing_force_n: Decimal | None = spring.max_bowing_force()
    max_bowing_angle_deg: Decimal | None = spring.max_bowing_angle()
    springs: list[Inspected] = declare(_("Springs inspected"), max_length=10_000)

    def problems(self) -> Iterator[Problem]:
        yield from spring.serial_problems(self, "springs")

    def verdict_of(self, one: Inspected) -> Verdict:
        if self.stiffness_method == "points" and not one.curve_verdict:
            return one.verdict
        return worst([one.verdict, one.curve_verdict or Verdict.INCOMPLETE])


def decide(given: Inspection) -> Result:
    working, verdicts = Working(given), list(map(given.verdict_of, given.springs))
    passed, failed = verdicts.count(Verdict.PASS), verdicts.count(Verdict.FAIL)
    left = min(given.whole_springs or given.batch_size, given.batch_size)
    wanted = left if given.inspects_each else max(given.sample_size, len(verdicts))
    working.check(
        _("Springs inspected"), "8.2", passed + failed, minimum=wanted, breach=Breach.INCOMPLETE
    )
    if not given.inspects_each:
        working.check(_("Springs of the sample that failed"), "8.4", failed, maximum=0)
        if wanted < (by_table := sample_size(given.batch_size) or 0):
            message = _("The sample is smaller than in table 7, which gives {count}.")
            working.warn("8.2", say(message, count=by_table))
    elif failed:
        working.check(_("Springs rejected"), "8.4", failed, maximum=left - 1)
        rejected = (one.serial for one in given.springs if given.verdict_of(one) == Verdict.FAIL)
        working.warn(
            "8.4", say(_("These springs are rejected: {serials}."), serials=", ".join(rejected))
        )
    if working.verdict == Verdict.PASS:
        working.value(FIT, left - failed)
    has_few_coils = given.active_coils and given.active_coils < axial.FULL_TOLERANCE_COILS
    if has_few_coils and not given.tolerance_percent:
        working.warn("5.2.3.1", say(FEW_COILS_NOTES[given.few_coils_tolerance]))
    limits = given.max_bowing_force_n, given.max_bowing_angle_deg
    bows = [bow for one in given.springs if (bow := as_bowing(vars(one), *limits))]
    return working.result(bowing.chart_of_many(bows) if bows else None)


METHOD = Method(
    "tbt2211.batch", _("Result for the batch"), "8.4", Inspection, decide, (FIT,), version=2
)
