"""Programs that were written against release 1 keep working."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

from calculations.core.programmes import Programme, Qualify, RejectBatch, SuspendProduct
from calculations.core.steps import Counts, OnRequest, Scope, Step
from calculations.registry import standards
from lims.compatibility.names import ATTRIBUTES, MOVED

ROOT = Path(__file__).parents[2]
PROGRAMMES = [one for standard in standards().values() for one in standard.programmes]


def test_every_old_path_imports_and_offers_the_new_modules_names():
    for old, homes in MOVED.items():
        module = import_module(old)
        for home in map(import_module, homes):
            own = [
                n for n, x in vars(home).items() if getattr(x, "__module__", "") == home.__name__
            ]
            assert [name for name in own if not hasattr(module, name)] == []


def test_old_names_give_the_present_objects():
    from calculations.core.worksheet import Worksheet
    from campaigns.slots import Slot

    from calculations.core.programmes import Step as OldStep
    from calculations.standards import standards as old_standards

    assert (OldStep, old_standards) == (Step, standards)
    assert (Worksheet.__name__, Slot.__name__) == ("Working", "Task")
    with pytest.raises(ImportError):
        from campaigns.slots import Missing  # noqa: F401


def test_old_names_without_a_counterpart_have_stand_ins():
    from campaigns.obstacles import lacks_files

    from campaigns.api.runs import FREQUENCY

    assert FREQUENCY["max_value"] == 1000
    assert lacks_files(SimpleNamespace(lacks_files=True))


def test_the_project_uses_no_old_path():
    gone = [old for old in MOVED if not hasattr(import_module(old), "__file__")]
    pattern = re.compile(rf"(from|import) ({'|'.join(map(re.escape, gone))})\b")
    files = (one for one in ROOT.glob("[a-z]*/**/*.py") if one != Path(__file__))
    assert [one for one in files if pattern.search(one.read_text(encoding="utf-8"))] == []


def test_a_steps_old_flags_become_its_objects():
    step = Step("a", "A", None, False, {}, is_optional=True, is_sheet=True, may_stop_short=True)
    assert (step.scope, type(step.when), step.is_sheet) == (Scope.CAMPAIGN, OnRequest, True)
    changed = replace(step, is_decisive=False, is_per_heat=True)
    assert (changed.scope, changed.counts, changed.is_sheet) == (
        Scope.HEAT,
        Counts.IN_SUMMARY,
        True,
    )


def test_a_programmes_old_flags_become_its_objects():
    programme = Programme(
        "a", "A", None, (), (), ("made_on",), suspends_product=True, qualifies_for_idle_months=12
    )
    assert programme.batch_needs == ("made_on",)
    assert programme.find(Qualify).idle_months == 12
    assert [type(rule) for rule in programme.on_fail] == [RejectBatch, SuspendProduct]
    assert replace(programme, interval_months=6).due.months == 6


def test_setting_one_old_flag_keeps_all_the_others():
    def flags(thing):
        names = ATTRIBUTES[f"{type(thing).__module__}:{type(thing).__name__}"]
        return {name: getattr(thing, name) for name in names}

    for programme in PROGRAMMES:
        assert flags(replace(programme, basis=programme.basis)) == flags(programme)
        for step in programme.steps:
            assert flags(replace(step, files=step.files)) == flags(step)


def test_an_old_keyword_reaches_the_renamed_argument(trial):
    from campaigns.services.samples import required_size

    assert required_size(plan=trial.campaign.plan, batch=trial.batch) == 2
