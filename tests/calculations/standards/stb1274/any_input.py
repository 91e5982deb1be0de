"""Inputs from anywhere within a method's declared bounds."""

import json
from decimal import Decimal
from functools import cache

from hypothesis import strategies as st

from calculations.core.declarations import fields_of
from calculations.core.inputs import RefusedError
from calculations.presentation.as_json import refusal_json, result_json
from calculations.presentation.charts import data_uri
from calculations.registry import methods


def within_bounds(field):
    if field.columns:
        row = st.fixed_dictionaries({c.name: within_bounds(c) for c in field.columns})
        return st.lists(row, max_size=4)
    if field.choices:
        return st.sampled_from([field.type(choice) for choice in field.choices])
    if not field.bounds:
        return st.booleans() if field.type is bool else st.just("7")
    low, high = field.bounds.get("ge", field.bounds.get("gt")), field.bounds["le"]
    if field.type is int:
        return st.integers(low, high)
    return st.sampled_from([low + Decimal("1e-20"), high]) | st.decimals(low, high, places=3)


@cache
def changes_to(key):
    fields = fields_of(methods()[key].input).values()
    pairs = [st.tuples(st.just(field.name), within_bounds(field)) for field in fields]
    return st.lists(st.one_of(pairs), min_size=1, max_size=4).map(dict)


def assert_answers(key, given_input):
    try:
        result = methods()[key].run(given_input)
    except RefusedError as refusal:
        errors = refusal_json(refusal)["errors"]
        assert {e["field"].split(".")[0] for e in errors} <= set(fields_of(methods()[key].input))
    else:
        json.dumps(result_json(result), allow_nan=False)
        assert result.chart is None or data_uri(result.chart)
