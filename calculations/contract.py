"""Results in the JSON form that other programs rely on."""

from typing import Any

from calculations.core.inputs import RefusedError
from calculations.core.results import Check, Result
from calculations.wording import words


def result_json(result: Result) -> dict[str, Any]:
    return {
        "values": result.numbers,
        "checks": [_check_json(check) for check in result.checks],
        "verdict": result.verdict,
        "warnings": [{"clause": w.clause, "message": words(w.text)} for w in result.warnings],
        "working": {
            value.name: value.model_dump(
                include={"symbol", "unit", "clause", "formula", "substitution"}
            )
            for value in result.values
        },
    }


def _check_json(check: Check) -> dict[str, Any]:
    figures = {"measured": check.measured, "minimum": check.minimum, "maximum": check.maximum}
    return {
        "clause": check.clause,
        "label": words(check.label),
        "passed": check.passed,
        "breach": check.breach,
        "unit": check.unit,
        **{name: figure.number if figure else None for name, figure in figures.items()},
    }


def refusal_json(refusal: RefusedError) -> dict[str, Any]:
    return {"errors": [{"field": p.field, "message": words(p.message)} for p in refusal.problems]}
