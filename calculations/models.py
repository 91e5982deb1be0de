from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.core.conformity import DecisionRule
from calculations.core.inputs import RefusedError
from calculations.core.methods import Method
from calculations.core.results import VERDICT_LABELS, Result
from calculations.core.uncertainty.budgets import UncertainResult
from calculations.core.uncertainty.influences import Influence
from calculations.presentation.wording import problem_lines
from calculations.registry import find_method, standards
from lims.models import Job


def verdict_choices() -> list[tuple[str, Any]]:
    return [(verdict.value, _(label)) for verdict, label in VERDICT_LABELS.items()]


def decision_rule_choices() -> list[tuple[str, Any]]:
    return [(rule.value, _(rule.label)) for rule in DecisionRule]


def standard_choices() -> list[tuple[str, Any]]:
    return [(key, _(standard.designation)) for key, standard in standards().items()]


def stored(influences: Iterable[Influence]) -> list[dict[str, Any]]:
    return [one.model_dump(mode="json", exclude_defaults=True) for one in influences]


class Calculation(Job):
    """One run of one method, with all that is needed to repeat it."""

    method = models.CharField(_("method"), max_length=60)
    method_version = models.PositiveSmallIntegerField(_("version"))
    inputs = models.JSONField()
    # The errors that reach the inputs. Null in a calculation from before there were uncertainties.
    influences = models.JSONField(null=True)
    output = models.JSONField(null=True)
    # `UncertainResult.spread`, which only the later steps need.
    spread = models.JSONField(null=True)
    # These two repeat the output, which is many times their size and seldom needed whole.
    verdict = models.CharField(_("verdict"), max_length=20, choices=verdict_choices, blank=True)
    numbers = models.JSONField(default=dict)

    hashed_fields = ("inputs", "influences", "output", "spread", "numbers")
    unshown_fields = ("method",)

    class Meta:
        verbose_name = _("calculation")

    def __str__(self) -> str:
        method = find_method(self.method)
        return gettext(method.title) if method else self.method

    @cached_property
    def result(self) -> Result | None:
        return Result.model_validate(self.output) if self.output else None

    def _find_method(self) -> Method[Any]:
        if method := find_method(self.method):
            return method
        raise LookupError(f"The method {self.method} is not installed.")

    def perform(self) -> Result:
        method = self._find_method()
        try:
            return method.run(
                self.inputs, list(map(Influence.model_validate, self.influences or ()))
            )
        except RefusedError as refusal:
            raise ValueError(" ".join(problem_lines(method.input, refusal))) from refusal

    def keep(self, outcome: Result) -> None:
        self.method_version = self._find_method().version
        self.verdict, self.numbers = outcome.verdict.value, outcome.numbers
        self.output = outcome.model_dump(mode="json", exclude={"spread"}, exclude_defaults=True)
        self.spread = stored(outcome.spread) if isinstance(outcome, UncertainResult) else None
