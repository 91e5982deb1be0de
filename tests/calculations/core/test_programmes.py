"""What every standard's declarations must keep to, for the frame to be able to run them."""

import pytest

from calculations.core.declarations import fields_of
from calculations.core.sources import DRAWING, RECORDS, SPECIMEN, From
from calculations.registry import standards
from campaigns.forms.measuring import ReadingsForm

STEPS = [
    pytest.param(standard, programme, step, id=f"{standard.key}-{programme.key}-{step.key}")
    for standard in standards().values()
    for programme in standard.programmes
    for step in programme.steps
]


def tables(method):
    return (name for name, field in fields_of(method.input).items() if field.columns)


@pytest.mark.parametrize(("standard", "programme", "step"), STEPS)
def test_a_step_names_only_what_there_is(standard, programme, step):
    earlier = {other.key: other.method for other in programme.steps[: programme.steps.index(step)]}
    assert step.key not in {*earlier, *RECORDS}
    assert {*step.follows, *step.collects} <= {*earlier, SPECIMEN}
    assert set(step.sources) <= set(fields_of(step.method.input))
    assert set(step.headline) <= set(step.method.quantities)
    for source in (one for one in step.sources.values() if isinstance(one, From)):
        if source.origin == DRAWING:
            assert source.name in fields_of(standard.drawing)
        elif source.origin in earlier:
            assert source.name in {
                *earlier[source.origin].quantities,
                *tables(earlier[source.origin]),
                "verdict",
            }

    circumstances = {
        *ReadingsForm.base_fields,
        "reason",
        *(need.key for need in step.form.instruments),
    }
    assert not circumstances & {field.name for field in step.typed}
