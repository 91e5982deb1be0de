from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from calculations.core.inputs import RefusedError
from calculations.core.results import Verdict
from calculations.importing.targets import Target
from calculations.presentation.forms import as_typed
from calculations.presentation.sheets import Entry, SheetTable
from calculations.presentation.wording import words
from campaigns.forms.measuring import ReadingsForm
from campaigns.services.measuring import record_sheet
from campaigns.state.tasks import ROW_MARK, Task
from lims.models import User

# A longer sheet is split, so that its preview stays quick and its form has few enough fields.
SPECIMENS_A_PAGE = 100


@dataclass(frozen=True)
class Part:
    """One page of a long sheet."""

    number: int
    tasks: Sequence[Task]

    def __str__(self) -> str:
        return f"{self.tasks[0].serial} – {self.tasks[-1].serial}"

    @property
    def key(self) -> str:
        return f"{self.tasks[0].entry_key}{ROW_MARK}{self.number}"

    @property
    def url(self) -> str:
        return reverse("campaigns:measure", args=[self.tasks[0].campaign.pk, self.key])

    @property
    def verdict(self) -> Verdict:
        """The worst verdict of the saved readings."""
        found = {task.verdict for task in self.tasks}
        if Verdict.FAIL in found:
            return Verdict.FAIL
        return Verdict.PASS if found == {Verdict.PASS} else Verdict.INCOMPLETE


def _key_of(task: Task) -> str:
    """Return what the names of a specimen's cells begin with."""
    return str(task.specimen and task.specimen.pk)


def parts_of(tasks: Sequence[Task]) -> list[Part]:
    starts = range(0, len(tasks), SPECIMENS_A_PAGE)
    return [Part(n, tasks[at : at + SPECIMENS_A_PAGE]) for n, at in enumerate(starts, start=1)]


def part_to_open(parts: Sequence[Part], specimen: str) -> Part:
    """Return the page with that specimen, or else the first with something left to type."""
    placed = [(part, task) for part in parts for task in part.tasks]
    own = (part for part, task in placed if _key_of(task) == specimen)
    unfinished = (
        part
        for part, task in placed
        if not task.measurement or (task.is_done and task.verdict == Verdict.INCOMPLETE)
    )
    return next(own, None) or next(unfinished, parts[0])


class SheetForm(ReadingsForm):
    """One step for all the specimens. Its cells are no form fields, since there are thousands."""

    page = "campaigns/sheet.html"

    def __init__(
        self, data: Any = None, *args: Any, tasks: Sequence[Task], part: int = 0, **kwargs: Any
    ) -> None:
        """Take the specimens of one `part`, or all of them."""
        self.part, self.parts, self._all = part, parts_of(tasks), tasks
        if part:
            # A specimen moves to another page when one before it is replaced. Its typing counts.
            wanted = set(map(_key_of, self.parts[part - 1].tasks))
            wanted |= {name.partition(".")[0] for name in data or ()}
            tasks = [task for task in tasks if _key_of(task) in wanted]
        super().__init__(data, *args, tasks=tasks, **kwargs)

    @property
    def key(self) -> str:
        return self.parts[self.part - 1].key if self.part else super().key

    @cached_property
    def sheet(self) -> SheetTable:
        entries = list(map(self._entry, self.tasks))
        return SheetTable(self.step, self.tasks[0].sourced or {}, entries)

    def add_readings(self) -> None:
        for need in self.step.needs_for(self.tasks[0].sourced or {}):
            self.fields[need.key].required = False
            self.fields[need.key].is_needed = True  # type: ignore[attr-defined]

    @property
    def target(self) -> Target:
        sourced, serials = self.sheet.sourced, [task.serial for task in self._all]
        return Target.of_sheet(self.step.method, self.step.asked(sourced), serials, sourced)

    @property
    def open_lists(self) -> list[Task]:
        """The tasks that are typed row by row beside this sheet, such as each beam's defects."""
        shown = {None, *(task.specimen for task in self.tasks)}
        return [
            task
            for task in self.progress.tasks
            if task.step.is_typed_by_rows and (task.specimen in shown or not self.part)
        ]

    @property
    def saved_sheet(self) -> SheetTable:
        entries = [Entry(task.serial, task.inputs or {}, task.result) for task in self.tasks]
        return SheetTable(self.step, self.sheet.sourced, entries)

    def _entry(self, task: Task) -> Entry:
        key, sourced = _key_of(task), task.sourced or {}
        texts = {f.name: as_typed(f, task.readings.get(f.name)) for f in self.step.asked(sourced)}
        if self.is_bound:
            texts = {name: self.data.get(f"{key}.{name}", text) for name, text in texts.items()}
        typed = {name: text for name, text in texts.items() if text.strip()}
        errors: dict[str, str] = {}
        # One mistyped cell must not keep the others from being judged.
        while True:
            readings = {name: text for name, text in typed.items() if name not in errors}
            try:
                result = self.step.method.run({**readings, **sourced})
            except RefusedError as refusal:
                if not any(problem.field in readings for problem in refusal.problems):
                    raise
                errors |= {problem.field: words(problem.message) for problem in refusal.problems}
            else:
                return Entry(task.serial, readings, result, key, texts, errors)

    def clean_readings(self) -> Any:
        if any(one.errors for one in self.sheet.entries) and not self.draft:
            self.add_error(None, _("Put the marked readings right."))
        return {
            task.specimen: one.inputs
            for task, one in zip(self.tasks, self.sheet.entries, strict=True)
        }

    def save(self, actor: User) -> bool:
        # The form counts its own page's versions, so that people can type pages side by side.
        versions = sum(len(task.measurements) for task in self.progress.of_step(self.step.key))
        others = versions - self.initial["based_on"]
        values = self.cleaned_data | {"based_on": self.cleaned_data["based_on"] + others}
        record_sheet(actor, self.progress.campaign, self.step.key, **values)
        # Beside a list of defects, only the technician knows whether anything is left to enter.
        results = (one.result for one in self.sheet.entries)
        is_clean = all(one and one.verdict == Verdict.PASS and not one.doubts for one in results)
        return is_clean and not (self.open_lists or self.cleaned_data.get("reason"))

    @property
    def next_part(self) -> Part | None:
        """The page to go on to, once this one has no blanks that matter."""
        results = (one.result for one in self.sheet.entries)
        is_full = all(one and one.verdict != Verdict.INCOMPLETE for one in results)
        later = self.parts[self.part :] if self.part and is_full else []
        return next((one for one in later if not all(task.measurement for task in one.tasks)), None)

    def live(self) -> dict[str, Any]:
        rows = list(self.sheet.rows)
        cells = [cell for row in rows for cell in row.cells]
        badges = {
            one.key: render_to_string("calculations/sheet_verdict.html", {"entry": one})
            for one in self.sheet.entries
        }
        return {
            "errors": super().live()["errors"] | {c.name: c.error for c in cells if c.error},
            "computed": {c.name: c.text for row in rows if not row.is_typed for c in row.cells},
            "doubts": {cell.name: cell.doubt for cell in cells if cell.doubt},
            "marks": {cell.name: cell.mark for cell in cells if cell.mark},
            "badges": badges,
        }
