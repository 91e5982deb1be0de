"""What a method returns. It is stored as JSON, and signed protocols embed it."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Literal

from calculations.core.text import Frozen, Text, _, say


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"
    RETEST = "retest"


VERDICT_LABELS = {
    Verdict.PASS: _("Pass"),
    Verdict.FAIL: _("Fail"),
    Verdict.INCOMPLETE: _("Incomplete"),
    Verdict.RETEST: _("Retest"),
}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """Return the worst verdict. A failure outranks a missing result; no verdicts is incomplete."""
    found = set(verdicts) or {Verdict.INCOMPLETE}
    order = (Verdict.FAIL, Verdict.INCOMPLETE, Verdict.RETEST, Verdict.PASS)
    return next(verdict for verdict in order if verdict in found)


class Breach(StrEnum):
    """What it means when a check does not hold."""

    FAIL = "fail"
    INCOMPLETE = "incomplete"
    RETEST = "retest"
    DEVIATION = "deviation"


class Figure(Frozen):
    """A number, and its digits as they are to be printed."""

    number: float
    shown: Decimal


class Contribution(Frozen):
    """One line of an uncertainty budget."""

    source: Text
    # In the value's unit. None if the instrument's error is not recorded.
    standard_uncertainty: Figure | None = None


class Value(Frozen):
    name: str
    label: str
    symbol: str
    unit: str
    clause: str
    number: float
    shown: Decimal
    formula: str
    substitution: str
    # The expanded uncertainty U, with a coverage factor of 2.
    uncertainty: Figure | None = None
    budget: list[Contribution] = []

    @property
    def adds_numbers(self) -> bool:
        """Whether the substitution says more than the formula and the result do."""
        return self.substitution not in (self.formula, str(self.shown))

    @property
    def exact(self) -> float:
        """The unrounded number. A count is returned as an integer."""
        is_count = self.number.is_integer() and self.shown.as_tuple().exponent == 0
        return int(self.number) if is_count else self.number


class Check(Frozen):
    label: Text
    clause: str
    breach: Breach
    # None where the reading is missing.
    passed: bool | None
    unit: str = ""
    measured: Figure | None = None
    minimum: Figure | None = None
    maximum: Figure | None = None
    # The input that it judges, so that a grid can mark that cell.
    field: str = ""
    # Whose limit it is, where a drawing may override the standard.
    origin: Literal["", "standard", "drawing"] = ""
    # The expanded uncertainty U of what was measured.
    uncertainty: Figure | None = None
    # Whether it lies within U of a limit, on either side.
    is_near_limit: bool = False
    # Whether it rests on an instrument whose error is not recorded.
    lacks_uncertainty: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.passed is None:
            return Verdict.INCOMPLETE
        if self.passed or self.breach is Breach.DEVIATION:
            return Verdict.PASS
        return Verdict(self.breach)

    @property
    def judges_specimen(self) -> bool:
        """Whether it is about the specimen, and not about how the test was carried out."""
        return self.breach in (Breach.FAIL, Breach.RETEST)

    @property
    def is_deviation(self) -> bool:
        return self.passed is False and self.breach is Breach.DEVIATION

    @property
    def is_too_mild(self) -> bool:
        """Whether it found a rig set milder than the regime allows."""
        is_setting = self.field.startswith("settings.")
        return is_setting and self.passed is False and self.breach is Breach.INCOMPLETE


class Finding(Frozen):
    """A check that did not hold, or a sentence, and where it was found."""

    step: str = ""
    serial: str = ""
    clause: str = ""
    check: Check | None = None
    text: Text | None = None


class Caution(Frozen):
    clause: str
    text: Text


class Doubt(Frozen):
    """A reading that is possible but improbable. If it is left, it counts as a deviation."""

    # The path of its cell in the input, such as `steps.2.height_mm`.
    field: str
    clause: str = ""
    # The cell's name and number, for a place where the cell itself is not shown.
    subject: Text
    reason: Text
    expected: Decimal | None = None

    @property
    def text(self) -> Text:
        message = _("Doubtful: {subject}. {reason}")
        return say(message, subject=self.subject, reason=self.reason)


# The outcome that takes a specimen out of its batch.
REJECTED = "rejected"


class Ruling(Frozen):
    """What is to become of one thing among many, such as a defect or a specimen."""

    subject: str
    description: Text | None = None
    outcome: str
    label: str
    verdict: Verdict
    clause: str = ""
    # The limits that decided.
    checks: list[Check] = []
    notes: list[Text] = []


class Allowance(Frozen):
    """A running limit, and how much of it is used up."""

    label: Text
    clause: str
    unit: str
    used: Decimal
    limit: Decimal

    @property
    def left(self) -> Decimal:
        return self.limit - self.used


class Column(Frozen):
    """A computed column beside a table of the input, one cell a row."""

    table: str
    label: str
    symbol: str
    unit: str
    cells: list[Decimal]


class Series(Frozen):
    label: Text
    style: Literal["measured", "returning", "points", "runouts", "line", "guide", "bound"]
    points: list[tuple[float, float]]


class Chart(Frozen):
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    # On Weibull paper, y is the share that survives; on polar paper, x is an angle in degrees.
    paper: Literal["plain", "semilog", "weibull", "polar"] = "plain"


class Result(Frozen):
    verdict: Verdict
    values: list[Value] = []
    checks: list[Check] = []
    warnings: list[Caution] = []
    columns: list[Column] = []
    chart: Chart | None = None
    rulings: list[Ruling] = []
    allowances: list[Allowance] = []
    doubts: list[Doubt] = []

    @property
    def numbers(self) -> dict[str, float]:
        return {value.name: value.exact for value in self.values}

    @property
    def all_checks(self) -> list[Check]:
        """Its own checks, and then those of its rulings."""
        return [*self.checks, *(check for ruling in self.rulings for check in ruling.checks)]

    @property
    def remarks(self) -> list[Caution]:
        """The warnings, and then the doubts as warnings."""
        return self.warnings + [Caution(clause=one.clause, text=one.text) for one in self.doubts]

    @property
    def needs_explaining(self) -> bool:
        """Whether it has a deviation or a doubt, so that its approval needs a written reason."""
        return bool(self.deviations or self.doubts)

    @property
    def deviations(self) -> list[Check]:
        return [check for check in self.checks if check.is_deviation]
