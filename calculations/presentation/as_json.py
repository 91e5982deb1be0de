"""Results in the JSON form that other programs rely on."""

from typing import Any

from calculations.core.inputs import RefusedError
from calculations.core.results import Check, Doubt, Result, Ruling
from calculations.presentation.wording import words


def result_json(result: Result) -> dict[str, Any]:
    return {
        "values": result.numbers,
        "checks": [_check_json(check) for check in result.checks],
        "verdict": result.verdict,
        "warnings": [{"clause": one.clause, "message": words(one.text)} for one in result.remarks],
        "doubts": [_doubt_json(doubt) for doubt in result.doubts],
        "rulings": [_ruling_json(ruling) for ruling in result.rulings],
        "allowances": [
            {
                "clause": one.clause,
                "label": words(one.label),
                "unit": one.unit,
                **{name: float(getattr(one, name)) for name in ("used", "limit", "left")},
            }
            for one in result.allowances
        ],
        "working": {
            value.name: value.model_dump(
                include={"symbol", "unit", "clause", "formula", "substitution"}
            )
            for value in result.values
        },
    }


def _doubt_json(doubt: Doubt) -> dict[str, Any]:
    expected = None if doubt.expected is None else float(doubt.expected)
    return {"field": doubt.field, "message": words(doubt.reason), "expected": expected}


def _ruling_json(ruling: Ruling) -> dict[str, Any]:
    return {
        **ruling.model_dump(include={"subject", "outcome", "verdict", "clause"}),
        "label": words(ruling.label),
        "checks": [_check_json(check) for check in ruling.checks],
        "notes": list(map(words, ruling.notes)),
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
