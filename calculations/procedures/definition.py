"""What a QC manager enters to define an inspection.

Signed protocols embed a definition for good, so a field may be added with a default, and never
changed or narrowed. Stricter rules belong in `faults`, which only new definitions go through.
"""

from calculations.core.declarations import declare
from calculations.core.inputs import Input
from calculations.core.text import _

NUMBER, COMPUTED, YES_NO, CHOICE = "number", "computed", "yes_no", "choice"
KINDS = {
    NUMBER: _("Measured number"),
    COMPUTED: _("Formula"),
    YES_NO: _("Yes or no"),
    CHOICE: _("Choice"),
}
SPECIMEN, BATCH = "specimen", "batch"
SIGNERS = {
    "technician manager": _("Technician and QC manager"),
    "technician head": _("Technician and head of the laboratory"),
    "technician manager head": _("Technician, QC manager and head of the laboratory"),
}
RETESTS = {0: _("No retest"), 1: _("A second sample of the same size"), 2: _("A doubled sample")}
MAX_CHECKS = 60


class Parameter(Input):
    """A figure that each product's drawing gives."""

    symbol: str = declare(_("Symbol"), min_length=1, max_length=20)
    # In a standard's drawing, the field's name. A drawing of one's own lists figures by symbol.
    field: str = declare(_("Figure on the drawing"), max_length=60, default="")
    label: str = declare(_("Name"), max_length=100, default="")
    unit: str = declare(_("Unit"), max_length=20, default="")


class Criterion(Input):
    label: str = declare(_("Check"), min_length=1, max_length=100)
    symbol: str = declare(_("Symbol"), max_length=20, default="")
    kind: str = declare(_("Kind"), choices=KINDS)
    unit: str = declare(_("Unit"), max_length=20, default="")
    formula: str = declare(_("Formula or options"), max_length=200, default="")
    limit: str = declare(_("Limit"), max_length=200, default="")
    clause: str = declare(_("Clause"), min_length=1, max_length=30)
    # The key of the quantity that its instrument measures.
    instrument: str = declare(_("Instrument"), max_length=40, default="")
    scope: str = declare(
        _("Checked on"),
        choices={SPECIMEN: _("Each specimen"), BATCH: _("The batch")},
        default=SPECIMEN,
    )

    @property
    def is_numeric(self) -> bool:
        return self.kind in (NUMBER, COMPUTED)


class SampleRow(Input):
    up_to: int | None = declare(_("Batches of up to"), ge=1, le=10**6, default=None)
    size: int | None = declare(_("Specimens in the sample"), ge=1, le=10**4, default=None)
    may_fail: int = declare(_("Specimens that may fail"), ge=0, le=10**3, default=0)


class Definition(Input):
    title: str = declare(_("Name of the inspection"), min_length=1, max_length=100)
    reference: str = declare(
        _("Document"),
        hint=_("The text that the clauses refer to, such as a standard or a specification."),
        min_length=1,
        max_length=100,
    )
    signers: str = declare(_("Signed by"), choices=SIGNERS, starts_row=True)
    releases_batch: bool = declare(_("A pass allows the batch to be accepted"))
    is_random: bool = declare(_("The sample is drawn at random"))
    retest_factor: int = declare(
        _("Rule for a retest"),
        hint=_("It follows when too many specimens fail. None may fail in it."),
        choices=RETESTS,
    )
    interval_months: int | None = declare(
        _("Months between inspections"), ge=1, le=240, default=None
    )
    parameters: list[Parameter] = declare(
        _("Figures from the drawing"),
        hint=_("Give each a symbol, to use it in formulas and limits."),
        max_length=30,
        default=[],
    )
    checks: list[Criterion] = declare(
        _("Checks"),
        hint=_(
            "A limit is 400 ± 2, H_0 ± 1.5 %, 398 .. 402, >= 50 or <= 2. A formula has + - * / ^, "
            "abs, sqrt, min, max, mean, and the symbols of rows above it. For a choice, list its "
            "options with semicolons, and the acceptable ones as its limit. A check is made on "
            "each specimen, unless you choose the batch."
        ),
        min_length=1,
        max_length=MAX_CHECKS,
    )
    samples: list[SampleRow] = declare(
        _("Sample by batch size"),
        hint=_(
            "Leave the last row's batch size blank, for all larger batches. A blank sample means "
            "every piece."
        ),
        min_length=1,
        max_length=30,
    )

    def sample_for(self, batch_size: int) -> SampleRow:
        return next(row for row in self.samples if row.up_to is None or batch_size <= row.up_to)


def options_of(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(";")))))
