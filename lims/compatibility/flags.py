"""The flags that `Step` and `Programme` had in release 1, to and from today's objects."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from operator import attrgetter
from typing import Any


def _has(kind: str, attribute: str = "") -> Callable[[Any], Any]:
    def read(programme: Any) -> Any:
        rule = programme.find(getattr(import_module("calculations.core.programmes"), kind))
        return getattr(rule, attribute, None) if attribute else bool(rule)

    return read


FLAG_READERS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "calculations.core.programmes:Programme": {
        "basis": lambda one: (
            (step := _has("ReferenceTest", "step")(one))
            and (_has("ReferenceTest", "programmes")(one), step)
        ),
        "batch_needs": lambda one: _has("BatchDetails", "names")(one) or (),
        "condemns_batch": _has("RejectBatch"),
        "qualifies_for_idle_months": _has("Qualify", "idle_months"),
        "suspends_product": _has("SuspendProduct"),
        "takes_products_interval": lambda one: bool(one.due and not one.due.months),
        "takes_records": _has("Recordings"),
    },
    "calculations.core.steps:Step": {
        **{name: attrgetter(f"form.{name}") for name in ("destroys", "files", "omits")},
        "applies": attrgetter("when.condition"),
        "hints": lambda step: getattr(step.form.prefill, "hints", {}),
        "is_always_due": lambda step: type(step.when).__name__ == "EvenAfterFailure",
        "is_per_heat": lambda step: step.scope.name == "HEAT",
        "may_stop_short": lambda step: step.counts.name == "IN_SUMMARY_AS_IS",
        "needs": attrgetter("form.instruments"),
        "repeats": lambda step: type(step.form.prefill).__name__ == "Repeat",
        "row_fields": lambda step: getattr(step.entry, "fields", None),
        "stays_once_entered": attrgetter("when.keeps_entered"),
        "suggest": lambda step: getattr(step.form.prefill, "function", None),
    },
}


def _step_from_flags(old: dict[str, Any]) -> dict[str, Any]:
    new = import_module("calculations.core.steps")
    entries = import_module("calculations.core.entries")
    prefill = entries.Repeat() if old["repeats"] else None
    form = {
        "instruments": old["needs"],
        "prefill": entries.Suggest(old["suggest"], old["hints"]) if old["suggest"] else prefill,
        **{name: old[name] for name in ("omits", "files", "destroys")},
    }
    kind = entries.Sheet if old["is_sheet"] else entries.Form
    kind = partial(entries.Rows, old["row_fields"]) if old["row_fields"] else kind
    when = new.EvenAfterFailure if old["is_always_due"] else new.If
    scope = "HEAT" if old["is_per_heat"] else "SPECIMEN" if old["per_specimen"] else "CAMPAIGN"
    summed = "IN_SUMMARY_AS_IS" if old["may_stop_short"] else "IN_SUMMARY"
    return {
        "scope": new.Scope[scope],
        "entry": old["rig"] or kind(**form),
        "when": (new.OnRequest if old["is_optional"] else when)(
            old["applies"], old["stays_once_entered"]
        ),
        "counts": new.Counts["DIRECTLY" if old["is_decisive"] else summed],
    }


def _programme_from_flags(old: dict[str, Any]) -> dict[str, Any]:
    new, months = import_module("calculations.core.programmes"), old["interval_months"]

    def rules(**arguments: Any) -> tuple[Any, ...]:
        return tuple(
            getattr(new, kind)(*given) for kind, given in arguments.items() if given is not None
        )

    def given(name: str, *, is_flag: bool = False) -> tuple[Any, ...] | None:
        return (() if is_flag else (old[name],)) if old[name] else None

    return {
        "requires": rules(
            BatchDetails=given("batch_needs"),
            ReferenceTest=old["basis"],
            Recordings=given("recorded_under"),
        ),
        "on_pass": rules(
            ReleaseBatch=given("releases_batch", is_flag=True),
            Qualify=given("qualifies_for_idle_months"),
        ),
        "on_fail": rules(
            RejectBatch=given("condemns_batch", is_flag=True),
            SuspendProduct=given("suspends_product", is_flag=True),
        ),
        "due": new.Every(months) if months or old["takes_products_interval"] else None,
    }


# Classes whose flags became objects: the old arguments in their order, and how to convert them.
FLAGS = {
    "calculations.core.steps:Step": (
        "key title method per_specimen sources needs headline suggest hints omits applies "
        "is_optional stays_once_entered row_fields repeats destroys after is_decisive "
        "may_stop_short is_always_due is_sheet is_per_heat files rig",
        _step_from_flags,
    ),
    "calculations.core.programmes:Programme": (
        "key title sample steps documents batch_needs releases_batch condemns_batch "
        "suspends_product basis recorded_under interval_months takes_products_interval "
        "qualifies_for_idle_months version",
        _programme_from_flags,
    ),
}
