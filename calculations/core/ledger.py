"""What is known of a campaign, step by step. Open work and a signed protocol are read alike."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from calculations.core.programmes import Step
from calculations.core.results import Verdict
from calculations.core.sources import (
    CAMPAIGN,
    FAILURES,
    RUNS,
    SPECIMEN,
    VERDICTS,
    Facts,
    Source,
    gather,
)


class Ledger:
    """Steps are noted in their programme's order. The serial "" stands for the whole campaign."""

    def __init__(self, records: Facts, specimens: Facts) -> None:
        """`specimens` gives each one's facts, by serial."""
        self._failures: dict[str, list[int]] = defaultdict(list)
        heats = sorted({standing.get("heat", "") for standing in specimens.values()})
        campaign = {**records.get(CAMPAIGN, {}), "heats": [{"name": heat} for heat in heats]}
        shared = {**records, CAMPAIGN: campaign, FAILURES: self._failures}
        self._facts: dict[str, dict[str, Any]] = {"": {**shared, VERDICTS: {}}} | {
            serial: {**shared, VERDICTS: {}, SPECIMEN: {"serial": serial, **standing}}
            for serial, standing in specimens.items()
        }
        self._unsettled: set[str] = set()
        self._waived: set[tuple[str, str]] = set()

    def waive(self, step: Step, serial: str, *, is_entered: bool) -> bool:
        """Pass the step over if it does not apply, and say whether it was."""
        is_called_for = not step.is_optional and step.applies(self._facts[serial])
        is_waived = not (
            is_called_for or (is_entered and (step.is_optional or step.stays_once_entered))
        )
        if is_waived:
            self._waived.add((step.key, serial))
        else:
            self._facts[serial][VERDICTS][step.key] = Verdict.INCOMPLETE.value
        return is_waived

    def note(self, step: Step, serial: str, figures: Mapping[str, Any], verdict: Verdict) -> None:
        """`figures` are the step's inputs and its values."""
        own = {**figures, "verdict": verdict.value}
        self._facts[serial][VERDICTS][step.key] = verdict.value
        if serial and verdict == Verdict.FAIL:
            self._failures[step.key].append(self._facts[serial][SPECIMEN].get("place", 0))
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

    @property
    def _specimens(self) -> list[Facts]:
        return [facts for serial, facts in self._facts.items() if serial]
