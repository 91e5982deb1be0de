from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from calculations.core.inputs import RefusedError
from calculations.importing.targets import Target
from calculations.presentation.forms import as_typed
from calculations.presentation.sheets import Entry, SheetTable
from calculations.presentation.wording import words
from campaigns.forms.measuring import ReadingsForm
from campaigns.services.measuring import record_sheet
from campaigns.state.tasks import Task
from lims.models import User


class SheetForm(ReadingsForm):
    """One step for all the specimens. Its cells are no form fields, since there are thousands."""

    page = "campaigns/sheet.html"

    def add_readings(self) -> None:
        self.sheet = SheetTable(
            self.step, self.tasks[0].sourced or {}, list(map(self._entry, self.tasks))
        )
        for need in self.step.needs_for(self.sheet.sourced):
            self.fields[need.key].required = False
            self.fields[need.key].is_needed = True  # type: ignore[attr-defined]

    @property
    def target(self) -> Target:
        sourced, serials = self.sheet.sourced, [task.serial for task in self.tasks]
        return Target.of_sheet(self.step.method, self.step.asked(sourced), serials, sourced)

    @property
    def open_lists(self) -> list[Task]:
        """The tasks that are typed row by row beside this sheet, such as each beam's defects."""
        return [task for task in self.progress.tasks if task.step.is_typed_by_rows]

    @property
    def saved_sheet(self) -> SheetTable:
        entries = [Entry(task.serial, task.inputs or {}, task.result) for task in self.tasks]
        return SheetTable(self.step, self.sheet.sourced, entries)

    def _entry(self, task: Task) -> Entry:
        key, sourced = str(task.specimen and task.specimen.pk), task.sourced or {}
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
        record_sheet(actor, self.progress.campaign, self.step.key, **self.cleaned_data)
        return False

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
