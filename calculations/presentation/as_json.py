"""Results in the JSON form that other programs rely on."""

from typing import Any

from calculations.core.inputs import RefusedError
from calculations.core.results import Check, Doubt, Figure, Result, Ruling, Value
from calculations.presentation.wording import words


def result_json(result: Result) -> dict[str, Any]:
    uncertain = [value for value in result.values if value.uncertainty]
    return {
        "values": result.numbers,
        "uncertainty": {one.name: _number(one.uncertainty) for one in uncertain},
        "budgets": {one.name: _budget_json(one) for one in result.values if one.budget},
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


def _number(figure: Figure | None) -> float | None:
    return figure.number if figure else None


def _budget_json(value: Value) -> list[dict[str, Any]]:
    return [
        {"source": words(line.source), "standard_uncertainty": _number(line.standard_uncertainty)}
        for line in value.budget
    ]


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
        **{name: _number(figure) for name, figure in figures.items()},
        "uncertainty": _number(check.uncertainty),
        "is_near_limit": check.is_near_limit,
    }


def refusal_json(refusal: RefusedError) -> dict[str, Any]:
    return {"errors": [{"field": p.field, "message": words(p.message)} for p in refusal.problems]}
