"""Decision rules: how a statement of conformity takes uncertainty into account (ILAC-G8)."""

from collections.abc import Iterable
from enum import StrEnum

from calculations.core.results import VERDICT_LABELS, Check, Verdict
from calculations.core.text import _


class Conformity(StrEnum):
    """A verdict as it is stated. A conditional fail is still a fail, and has all its effects."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional_pass"
    CONDITIONAL_FAIL = "conditional_fail"
    FAIL = "fail"
    INCOMPLETE = "incomplete"
    RETEST = "retest"

    @property
    def is_conditional(self) -> bool:
        return self in (Conformity.CONDITIONAL_PASS, Conformity.CONDITIONAL_FAIL)

    @property
    def label(self) -> str:
        if not self.is_conditional:
            return VERDICT_LABELS[Verdict(self)]
        is_pass = self is Conformity.CONDITIONAL_PASS
        return _("Conditional pass") if is_pass else _("Conditional fail")


class DecisionRule(StrEnum):
    SIMPLE = "simple"
    GUARD_BAND = "guard_band"

    @property
    def label(self) -> str:
        return _("Simple acceptance") if self is DecisionRule.SIMPLE else _("Guard band of U")

    @property
    def explanation(self) -> str:
        if self is DecisionRule.SIMPLE:
            return _("Each result is compared with its limit, with no allowance for uncertainty.")
        return _(
            "A pass or a fail is conditional if the result is nearer to its limit than its "
            "expanded uncertainty U. A conditional fail counts as a fail."
        )

    def state(self, verdict: Verdict, checks: Iterable[Check]) -> Conformity:
        """Return how to state a verdict that rests on these checks.

        One result near its limit makes a pass conditional. One clear miss keeps a fail plain.
        """
        if self is DecisionRule.GUARD_BAND:
            judging = [one for one in checks if one.judges_specimen]
            missed = [one for one in judging if one.passed is False]
            if verdict == Verdict.PASS and any(one.passed and one.is_near_limit for one in judging):
                return Conformity.CONDITIONAL_PASS
            if verdict == Verdict.FAIL and missed and all(one.is_near_limit for one in missed):
                return Conformity.CONDITIONAL_FAIL
        return Conformity(verdict)
