"""A package's standard is validated when it is loaded, and a broken one stops nothing else."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from calculations import registry
from calculations.core.inputs import RefusedError
from calculations.core.ranges import Range
from calculations.core.sources import DRAWING, take
from calculations.core.validation import faults

COILS = registry.standards()["gost32208"]
PERIODIC = COILS.programme("periodic")


def with_tarring(**changes):
    steps = tuple(
        replace(one, **changes) if one.key == "tarring" else one for one in PERIODIC.steps
    )
    return replace(COILS, programmes=(replace(PERIODIC, steps=steps),))


def test_the_built_in_standards_pass_the_same_validation():
    assert [fault for one in registry.standards().values() for fault in faults(one)] == []


@pytest.mark.parametrize(
    ("standard", "fault"),
    [
        (replace(COILS, key="acme"), "must be named acme.NAME"),
        (replace(COILS, programmes=(PERIODIC, PERIODIC)), "used twice"),
        (with_tarring(after=("fatigue",)), "no earlier step 'fatigue'"),
        (with_tarring(sources=take(DRAWING, "colour")), "no input 'colour'"),
        (with_tarring(sources=take(DRAWING, steps="rows")), "drawing has no field 'rows'"),
        (with_tarring(headline=("colour",)), "headline"),
        (with_tarring(key="tarring-2"), "must be up to 40"),
    ],
)
def test_a_mistake_in_the_declarations_is_named(standard, fault):
    assert fault in " ".join(faults(standard))


def test_a_broken_package_or_a_taken_key_is_named_and_the_others_load(monkeypatch):
    def offer(name, load):
        return SimpleNamespace(name=name, dist=SimpleNamespace(name=f"{name}-package"), load=load)

    sound = replace(COILS, key="acme", programmes=(), advice=None, calculators=())
    offered = [
        offer("crashes", lambda: 1 / 0),
        offer("nothing", lambda: None),
        offer("sound", lambda: sound),
        offer("taken", lambda: COILS),
        offer("twin", lambda: sound),
    ]
    monkeypatch.setattr(registry, "entry_points", lambda group: offered)
    found, broken = registry._load.__wrapped__()
    assert (found["acme"].package, found["gost32208"]) == ("sound-package", COILS)
    assert [(one.package, one.reason) for one in broken] == [
        ("crashes-package", "ZeroDivisionError: division by zero"),
        ("nothing-package", "The entry point does not name a Standard."),
        ("taken-package", "The key 'gost32208' is taken by Ressora itself."),
        ("twin-package", "The key 'acme' is taken by sound-package."),
    ]


def test_a_removed_packages_quantity_can_be_loaded_but_not_typed():
    stored = {"quantity": "viscosity", "low": "0", "high": "9"}
    assert Range.model_validate(stored).as_json() == stored
    with pytest.raises(RefusedError):
        Range.read(stored)
