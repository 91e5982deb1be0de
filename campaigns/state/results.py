"""The stored results of a campaign's calculations, each parsed only if somebody looks into it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from calculations.core.results import Result, Verdict
from calculations.models import Calculation
from lims.models import Job


class StoredResults:
    def __init__(self, calculations: Iterable[Calculation]) -> None:
        self._keys = [calculation.pk for calculation in calculations]
        self._parsed: dict[int, Result] = {}

    @cached_property
    def _outputs(self) -> dict[int, Any]:
        done = Calculation.objects.filter(pk__in=self._keys, state=Job.State.DONE)
        return dict(done.values_list("pk", "output"))

    def __getitem__(self, key: int) -> Result:
        if key not in self._parsed:
            self._parsed[key] = Result.model_validate(self._outputs[key])
        return self._parsed[key]

    @cached_property
    def plain(self) -> set[int]:
        """The passes with nothing to remark on, which most of a large sheet's results are."""
        return {key for key, output in self._outputs.items() if _is_plain(output)}


def _is_plain(output: dict[str, Any]) -> bool:
    return (
        output["verdict"] == Verdict.PASS
        and not any(output.get(part) for part in ("warnings", "doubts", "rulings"))
        and all(one["passed"] and not one.get("is_near_limit") for one in output.get("checks", ()))
    )
