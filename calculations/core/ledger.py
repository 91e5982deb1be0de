"""What is known of a campaign, step by step. Open work and a signed protocol are read alike."""

from collections.abc import Mapping
from typing import Any

from calculations.core.programmes import Step
from calculations.core.results import Verdict
from calculations.core.sources import RUNS, SPECIMEN, Facts, Source, gather


class Ledger:
    """Steps are noted in their programme's order. The serial "" stands for the whole campaign."""

    def __init__(self, records: Facts, samples: Mapping[str, int]) -> None:
        self._facts = {"": dict(records)} | {
            serial: {**records, SPECIMEN: {"serial": serial, "sample": sample}}
            for serial, sample in samples.items()
        }
        self._unsettled: set[str] = set()

    def note(self, step: Step, serial: str, figures: Mapping[str, Any], verdict: Verdict) -> None:
        """`figures` are the step's inputs and its values."""
        own = {**figures, "verdict": verdict.value}
        for facts in [self._facts[serial]] if serial else self._facts.values():
            facts[step.key] = own

    def note_unsettled(self, step: Step) -> None:
        """A specimen's result is on its way, so nothing may sum that step up without it."""
        self._unsettled.add(step.key)

    def read(self, sources: Mapping[str, Source], serial: str = "") -> dict[str, Any]:
        return gather(sources, self._facts[serial], self._specimens)

    def sourced(self, step: Step, serial: str, runs: Mapping[str, Any]) -> dict[str, Any] | None:
        """The step's inputs that are not typed, or None until what it rests on is there."""
        own = self._facts[serial]
        for key in step.follows:
            if key not in own or own[key]["verdict"] == Verdict.INCOMPLETE:
                return None
        for key in step.collects:
            if key in self._unsettled or not any(key in facts for facts in self._specimens):
                return None
        return gather(step.sources, {**own, RUNS: runs}, self._specimens)

    @property
    def _specimens(self) -> list[Facts]:
        return [facts for serial, facts in self._facts.items() if serial]
