"""Short ways to try a method on bad and on extreme input."""

import json
from contextlib import suppress
from decimal import Decimal
from random import Random

import pytest

from calculations.core.declarations import fields_of
from calculations.core.inputs import RefusedError
from calculations.presentation.as_json import result_json


def refused(method, given):
    with pytest.raises(RefusedError) as refusal:
        method.run(given)
    return [problem.field for problem in refusal.value.problems]


def _pushed(given, fields, random, chance):
    pushed = dict(given)
    for field in fields:
        if field.columns and field.name in given:
            rate = random.choice([0, 0.1, 1])
            pushed[field.name] = [
                _pushed(row, field.columns, random, rate) for row in given[field.name]
            ]
        elif field.bounds and field.name != "probability" and random.random() < chance:
            step = 1 if field.type is int else Decimal("1e-30")
            low = field.bounds["ge"] if "ge" in field.bounds else field.bounds["gt"] + step
            pushed[field.name] = random.choice([low, low + step, field.bounds["le"]])
    return pushed


def assert_answers_at_its_bounds(method, given, times=60):
    random, answered = Random(34769), 0
    for _ in range(times):
        with suppress(RefusedError):
            result = method.run(_pushed(given, fields_of(method.input).values(), random, 0.4))
            json.dumps(result_json(result), allow_nan=False)
            assert {value.name for value in result.values} <= set(method.quantities)
            answered += 1
    assert answered > times / 4
