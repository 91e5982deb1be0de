"""The facts that an evaluation has collected so far, for the steps that come next."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from calculations.core.results import Verdict
from calculations.core.sources import (
    FAILURES,
    RUNS,
    SPECIMEN,
    VERDICTS,
    Facts,
    Source,
    gather,
)
from calculations.core.steps import Step


class Ledger:
    """Steps are noted in their programme's order. The serial "" stands for the whole campaign."""

    def __init__(self, records: Facts, specimens: Facts) -> None:
        """Start from what all the specimens share, and from each specimen's facts by serial."""
        self._failures: dict[str, list[int]] = defaultdict(list)
        shared = {**records, FAILURES: self._failures}
        self._facts: dict[str, dict[str, Any]] = {"": {**shared, VERDICTS: {}}} | {
            serial: {**shared, VERDICTS: {}, SPECIMEN: {"serial": serial, **standing}}
            for serial, standing in specimens.items()
        }
        self._specimens: list[Facts] = [self._facts[serial] for serial in specimens]
        self._unsettled: set[str] = set()
        self._waived: set[tuple[str, str]] = set()

    def waive(self, step: Step, serial: str, *, is_entered: bool) -> bool:
        """Skip the step if it does not apply, and return whether it was skipped."""
        is_waived = not step.when.applies(self._facts[serial], is_entered=is_entered)
        if is_waived:
            self._waived.add((step.key, serial))
        else:
            self._facts[serial][VERDICTS][step.key] = Verdict.INCOMPLETE.value
        return is_waived

    def note(self, step: Step, serial: str, figures: Mapping[str, Any], verdict: Verdict) -> None:
        """Add a result. `figures` are the step's inputs and its values."""
        own = {**figures, "verdict": verdict.value}
        self._facts[serial][VERDICTS][step.key] = verdict.value
        if serial and verdict == Verdict.FAIL:
            self._failures[step.key].append(self._facts[serial][SPECIMEN].get("place", 0))
        for facts in [self._facts[serial]] if serial else self._facts.values():
            facts[step.key] = own

    def note_unsettled(self, step: Step) -> None:
        """Hold back every summary of this step, because one specimen's result is not ready."""
        self._unsettled.add(step.key)

    def read(self, sources: Mapping[str, Source], serial: str = "") -> dict[str, Any]:
        return gather(sources, *self.facts_for(serial))

    def sourced(self, step: Step, serial: str, runs: Mapping[str, Any]) -> dict[str, Any] | None:
        """Return the step's sourced inputs, or None while a step that it needs is incomplete."""
        own = self._facts[serial]
        for key in step.follows:
            is_complete = key in own and own[key]["verdict"] != Verdict.INCOMPLETE
            if not is_complete and not self._waived & {(key, serial), (key, "")}:
                return None
        if self._unsettled & step.watches:
            return None
        for key in step.collects:
            due = [one for one in self._facts if one and (key, one) not in self._waived]
            if due and not any(key in self._facts[one] for one in due):
                return None
        return gather(step.sources, {**own, RUNS: runs}, self._specimens)

    def facts_for(self, serial: str) -> tuple[Facts, list[Facts]]:
        """Return what a source reads from: this specimen's facts, and those of every specimen."""
        return self._facts[serial], self._specimens
