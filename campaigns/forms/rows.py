"""A form for one row of a step's table. It asks only what that row turns out to need."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from calculations.core.entries import Rows
from calculations.core.inputs import Input, RefusedError
from calculations.core.results import Result, Ruling, Verdict
from calculations.presentation.wording import words
from campaigns.forms.measuring import MeasurementForm
from campaigns.services.measuring import record_measurement
from lims.forms.fields import PictureField
from lims.models import User
from lims.services.files import attach


class RowForm(MeasurementForm):
    page = "campaigns/row.html"

    def __init__(self, *args: Any, number: int, **kwargs: Any) -> None:
        self.number = number
        super().__init__(*args, **kwargs)

    @property
    def key(self) -> str:
        return self.task.row_key(self.number)

    def was_there_at(self, version: str) -> bool:
        earlier = (one for one in self.task.measurements if str(one.version) == version)
        return any(len(one.readings[self.table.name]) >= self.number for one in earlier)

    def add_readings(self) -> None:
        (self.task,), (self.table,) = self.tasks, self.step.typed
        stored: dict[str, Any] = dict(*self.task.rows[self.number - 1 : self.number])
        if not stored:
            self.fields.pop("reason", None)
        self.declare(self.table.columns, stored)
        for column in self.table.columns:
            # It is shown only when it is needed.
            self.fields[column.name].is_needed = column.type is not str or bool(column.choices)  # type: ignore[attr-defined]
        self.fields["photo"] = PictureField(label=_("Photo"), required=False)
        if self.is_bound:
            stored = {name: self.data.get(name, "").strip() for name in self.declared}
        self._assess({name: value for name, value in stored.items() if value != ""})

    def _assess(self, typed: dict[str, Any]) -> None:
        """Judge the row. A mistyped field keeps its error, and the other fields still count."""
        self._faults: dict[str, str] = {}
        self._result: Result | None = None
        self.asked = {column.name for column in self.table.columns if column.required}
        while self._result is None and self.asked <= set(typed) - set(self._faults):
            row = {name: value for name, value in typed.items() if name not in self._faults}
            try:
                so_far = self._read([*self.task.rows[: self.number - 1], row])
            except RefusedError as refusal:
                self._faults |= {p.field.split(".")[-1]: words(p.message) for p in refusal.problems}
                if self._faults.keys().isdisjoint(row):
                    break
                continue
            entry = self.step.entry
            self.asked = set(entry.fields(so_far) if isinstance(entry, Rows) else ())
            rows = list(self.task.rows)
            rows[self.number - 1 : self.number] = [{n: row[n] for n in row if n in self.asked}]
            self._given = self._read(rows)
            self._result = self.step.method.judge(self._given)
        if self._faults:
            # What a fault contradicts, or what was asked after it, must be in sight too.
            self.asked |= set(typed)

    def _read(self, rows: list[dict[str, Any]]) -> Input:
        given: Input = self.step.method.input.read(
            {**(self.task.sourced or {}), self.table.name: rows}
        )
        return given

    @property
    def circumstance_fields(self) -> list[Any]:
        return [field for field in self.visible_fields() if field.name not in self.declared]

    def clean_readings(self) -> Any:
        if self.table.name in self._faults:
            self.add_error(None, self._faults[self.table.name])
        for name in self.declared:
            text = self.cleaned_data.pop(name)
            if name in self._faults:
                self.add_error(name, self._faults[name])
            elif self.declared[name].required and not text and not self.draft:
                self.add_error(name, _("Enter a value."))
        if self._result is None:
            return {}
        readings = self._given.as_json()
        # "Not yet" is stored as a blank, so that doing it later is no correction.
        for check in (check for ruling in self._own_rulings for check in ruling.checks):
            if check.verdict == Verdict.INCOMPLETE:
                readings[self.table.name][self.number - 1].pop(check.field, None)
        return readings

    @property
    def _own_rulings(self) -> list[Ruling]:
        rulings = self._result.rulings if self._result else []
        return [ruling for ruling in rulings if ruling.subject == str(self.number)]

    def judge(self) -> Result | None:
        """This row's own ruling, and what is left after all the rows."""
        self.is_valid()
        if self._result is None:
            return None
        own = self._own_rulings
        verdict = own[0].verdict if own else self._result.verdict
        prefix = f"{self.table.name}.{self.number - 1}."
        doubts = [
            doubt.model_copy(update={"field": doubt.field.removeprefix(prefix)})
            for doubt in self._result.doubts
            if doubt.field.startswith(prefix)
        ]
        self.show_doubts(doubts)
        return Result(
            verdict=verdict, rulings=own, allowances=self._result.allowances, doubts=doubts
        )

    def save(self, actor: User) -> bool:
        task = self.task
        photo: UploadedFile[bytes] | None = self.cleaned_data.pop("photo")
        measurement = record_measurement(
            actor, task.campaign, self.step.key, task.specimen, **self.cleaned_data
        )
        if photo:
            attach(actor, measurement, files=[photo], caption=f"№ {self.number}")
        return False

    def live(self) -> dict[str, Any]:
        return super().live() | {"asked": sorted(self.asked)}
