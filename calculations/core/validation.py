"""Mistakes in a standard's declarations, found when it is loaded, before any test uses it."""

import re
from collections.abc import Iterable, Iterator

from calculations.core.declarations import fields_of
from calculations.core.programmes import Programme, Standard
from calculations.core.sources import DRAWING, ORIGINS, SPECIMEN, From
from calculations.core.steps import Step

SIGNERS = {"technician", "manager", "head"}


def faults(standard: Standard) -> Iterator[str]:
    yield from _key_faults("standard", [standard.key], 20)
    yield from _key_faults("programme", (one.key for one in standard.programmes), 40)
    fields_of(standard.drawing)
    used = [step.method for programme in standard.programmes for step in programme.steps]
    for method in standard.methods:
        fields_of(method.input)
        if not re.fullmatch(rf"{re.escape(standard.key)}\.\w+", method.key) or len(method.key) > 60:
            yield f"The method {method.key!r} must be named {standard.key}.NAME."
        if any(one.key == method.key and one != method for one in used):
            yield f"Two methods have the key {method.key!r}."
    for programme in standard.programmes:
        yield from (f"{programme.key}: {one}" for one in _programme_faults(programme, standard))


def _key_faults(kind: str, keys: Iterable[str], longest: int) -> Iterator[str]:
    seen = set()
    for key in keys:
        if not re.fullmatch(f"[a-z][a-z0-9_]{{0,{longest - 1}}}", key):
            yield f"The {kind} key {key!r} must be up to {longest} of a-z, 0-9 and _."
        if key in seen:
            yield f"The {kind} key {key!r} is used twice."
        seen.add(key)


def _programme_faults(programme: Programme, standard: Standard) -> Iterator[str]:
    yield from _key_faults("step", (step.key for step in programme.steps), 40)
    yield from _key_faults("document", (one.key for one in programme.documents), 19)
    if not any(step.is_decisive for step in programme.steps):
        yield "No step's verdict counts directly."
    if not any(not document.needs_pass for document in programme.test_documents):
        yield "It has no document for a failed test."
    for document in programme.documents:
        if not document.signers or not set(document.signers) <= SIGNERS:
            yield f"The signers of {document.key!r} must be among: {', '.join(sorted(SIGNERS))}."
    earlier: dict[str, Step] = {}
    for step in programme.steps:
        yield from (f"{step.key}: {fault}" for fault in _step_faults(step, earlier, standard))
        earlier[step.key] = step


def _step_faults(step: Step, earlier: dict[str, Step], standard: Standard) -> Iterator[str]:
    inputs = fields_of(step.method.input)
    if step.key in ORIGINS:
        yield "This key is reserved."
    for name in step.sources.keys() - inputs.keys():
        yield f"The method has no input {name!r}."
    for name in set(step.headline) - step.method.quantities.keys():
        yield f"The headline's {name!r} is neither an input nor a value."
    rig_steps = [step.rig.regime_step] if step.rig else []
    for key in {*step.follows, *step.collects, *rig_steps} - earlier.keys() - {SPECIMEN}:
        yield f"There is no earlier step {key!r}."
    for source in (one for one in step.sources.values() if isinstance(one, From)):
        if source.origin == DRAWING and source.name not in fields_of(standard.drawing):
            yield f"The drawing has no field {source.name!r}."
    if step.is_sheet and (required := [field.name for field in step.typed if field.required]):
        yield f"A sheet is filled in gradually, so {required[0]!r} needs a default."
    readable = {one.name for field in inputs.values() for one in (field, *field.columns)}
    for need in step.form.instruments:
        if not readable.intersection(need.reads):
            yield f"The instrument {need.key!r} reads none of the method's inputs."
