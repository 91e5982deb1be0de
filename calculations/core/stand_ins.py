"""Stand-ins for a standard whose package was removed. They show its records, and judge nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, NoReturn

from pydantic import create_model

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem, RefusedError
from calculations.core.methods import Method
from calculations.core.programmes import Document, Programme, Sample, Standard
from calculations.core.rigs import Drive, RigRun
from calculations.core.sources import Fixed, Known
from calculations.core.steps import Counts, Scope, Step
from calculations.core.text import _, say

NOT_INSTALLED = _("The standard “{standard}” is not installed. Its records can only be read.")


class Stored(NamedTuple):
    """What a stored result says about its step."""

    step: str
    method: str
    per_specimen: bool
    inputs: Known


def input_like(examples: Iterable[Known]) -> type[Input]:
    """Return an input with the fields that these stored values have, labelled by their names."""
    found: dict[str, list[Any]] = {}
    for example in examples:
        for name, value in example.items():
            rows = value if isinstance(value, list) else []
            found.setdefault(name, []).extend(row for row in rows if isinstance(row, Mapping))
    fields: dict[str, Any] = {
        name: (list[input_like(rows)] if rows else str, declare(name, default=None))  # type: ignore[misc]
        for name, rows in found.items()
    }
    return create_model("Stored", __base__=Input, **fields)


def _step(key: str, method: str = "", inputs: Iterable[Known] = ()) -> Step:
    def refuse(given: Input) -> NoReturn:
        raise RefusedError(Problem("", say(NOT_INSTALLED, standard=method.partition(".")[0])))

    return Step(key, key, Method(method, key, "", input_like(inputs), refuse))


class _AnyRigRun(RigRun):
    def drive(self, key: str) -> Drive:
        return Drive(key, key, ())


class MissingProgramme(Programme):
    def step(self, key: str) -> Step:
        return next((step for step in self.steps if step.key == key), None) or _step(key)

    def rig_work(self, key: str) -> RigRun:
        return _AnyRigRun("", key, Fixed(0), Input, (), (), ())

    def document(self, key: str) -> Document:
        return Document(key, key)

    def with_steps_of(self, results: Iterable[Stored]) -> Programme:
        """Return the programme with a step for each one that has a stored result."""
        groups: dict[str, list[Stored]] = {}
        for result in results:
            groups.setdefault(result.step, []).append(result)
        steps = (
            replace(
                _step(key, own[0].method, (one.inputs for one in own)),
                scope=Scope.SPECIMEN if own[0].per_specimen else Scope.CAMPAIGN,
                # Nobody can tell which steps are missing, so open work must not look passed.
                counts=Counts.IN_SUMMARY,
            )
            for key, own in groups.items()
        )
        return replace(self, steps=tuple(steps))


class MissingStandard(Standard):
    def __init__(self, key: str) -> None:
        super().__init__(key, key, key, Input, ())

    def programme(self, key: str) -> Programme:
        return MissingProgramme(
            key, key, Sample("", lambda known: None), (), (), on_pass=(), on_fail=()
        )
