"""The page that takes a file and shows its preview. Nothing is recorded until it is confirmed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lims.forms.fields import UploadField
from lims.imports import controls, memory
from lims.imports.controls import Control
from lims.imports.excerpt import Excerpt, excerpt_of
from lims.models import PendingFile
from lims.tables import headings
from lims.tables.layout import Choices
from lims.tables.reader import Row, read_table
from lims.tables.wanted import Wanted
from lims.tables.worksheets import UnreadableError
from lims.views import Request

ROWS_SHOWN = 200


class UploadForm(forms.Form):
    upload = UploadField(
        label=gettext_lazy("File"), help_text=gettext_lazy("CSV, text, XLSX, XLS or ODS.")
    )


@dataclass
class Preview:
    wanted: Sequence[Wanted]
    rows: list[Row] = field(default_factory=list)
    controls: list[Control] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    # What is improbable, and yet may be confirmed.
    doubts: list[str] = field(default_factory=list)
    excerpt: Excerpt | None = None
    # Answers that were given about an earlier file are in use.
    is_recalled: bool = False

    @property
    def questions(self) -> list[Control]:
        return [control for control in self.controls if control.question]

    @property
    def is_clear(self) -> bool:
        return bool(self.rows) and not (self.faults or self.questions)

    @property
    def filled(self) -> list[Wanted]:
        return [one for one in self.wanted if any(one.name in row.values for row in self.rows)]

    @property
    def lines(self) -> list[tuple[int, list[str]]]:
        columns = self.filled
        return [
            (row.number, [column.shown(row.values.get(column.name, "")) for column in columns])
            for row in self.rows[:ROWS_SHOWN]
        ]


def pending_file(request: Request) -> tuple[PendingFile | None, UploadForm]:
    """The file that has just been sent, or the one that the preview is about."""
    if "upload" not in request.FILES:
        key = answers(request).get("source", "")
        return PendingFile.objects.filter(user=request.user, key=key).first(), UploadForm()
    form = UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        return None, form
    upload = form.cleaned_data["upload"]
    file = PendingFile(user=request.user, name=upload.name[-200:], content=upload.read())
    file.save()
    return file, UploadForm()


def answers(request: Request) -> dict[str, str]:
    """Those given about one file do not carry over to the next."""
    posted = {} if "upload" in request.FILES else request.POST.dict()
    # PostgreSQL takes no NUL, neither to look for nor to remember.
    return {name: text for name, text in posted.items() if "\0" not in name + text}


def preview_table(
    file: PendingFile, wanted: Sequence[Wanted], data: dict[str, str], press: str = ""
) -> Preview:
    content = bytes(file.content)
    try:
        table = read_table(content, wanted)
        units = sorted({str(headings.split(title).unit) for title in table.titles} - {"None"})
        layout = memory.layout_of(press, table.columns, units, [one.name for one in wanted])
        # What is remembered holds until the table's own controls are shown and sent back.
        is_answered = any(name.startswith(f"{controls.PREFIX}columns.") for name in data)
        recalled = memory.recall(press, layout) if layout and not is_answered else {}
        data = data | recalled
        if given := controls.understood(Choices, data):
            table = read_table(content, wanted, controls.chosen(Choices, data))
    except UnreadableError as error:
        return Preview(wanted, faults=[str(error)])
    findings = table.findings
    if findings.is_clear and is_answered:
        memory.remember(press, given, layout)
    return Preview(
        wanted,
        table.rows,
        controls.with_answers(controls.of_table(table, wanted), findings, given),
        findings.notes,
        faults=list(map(str, findings.faults)),
        excerpt=excerpt_of(table.columns, table.body),
        is_recalled=bool(recalled),
    )


def list_import_page(
    request: Request,
    wanted: Sequence[Wanted],
    store: Callable[[list[Row]], Any],
    *,
    then: str,
    **context: Any,
) -> HttpResponse:
    """For a list whose rows become records, all or none. The preview tries that and undoes it."""
    file, form = pending_file(request)
    preview = preview_table(file, wanted, answers(request)) if file else None
    if file and preview and preview.is_clear:
        is_confirmed = "confirm" in request.POST and "upload" not in request.FILES
        try:
            with transaction.atomic():
                store(preview.rows)
                transaction.set_rollback(not is_confirmed)
        except ValidationError as refusal:
            preview.faults += refusal.messages
        else:
            if is_confirmed:
                file.delete()
                return redirect(then)
    shown = {"file": file, "form": form, "preview": preview, "wanted": wanted, "back": then}
    return render(request, "lims/import_page.html", shown | context)


def at_row(row: Row, refusal: ValidationError, wanted: Sequence[Wanted]) -> list[str]:
    """A service's objections, each with the row and the column that it is about."""
    labels = {column.name: f"{column.label}: " for column in wanted}
    return [
        _("Row %(row)s. %(text)s") % {"row": row.number, "text": labels.get(name, "") + message}
        for name, errors in refusal.update_error_dict({}).items()
        for error in errors
        for message in error.messages
    ]
