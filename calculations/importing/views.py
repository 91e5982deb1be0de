import json

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from calculations.importing import machine, presses
from calculations.importing.columns import wanted_columns
from calculations.importing.targets import Target
from calculations.presentation.forms import as_typed
from lims.imports.controls import PREFIX, Control
from lims.imports.page import Preview, answers, pending_file, preview_table
from lims.models import PendingFile, Role
from lims.search import fold
from lims.tables.worksheets import UnreadableError
from lims.views import Request, allow

# Nobody types more load steps than this.
MOST_TYPED_STEPS = 40


@require_POST
@allow(Role.TECHNICIAN, Role.MANAGER, Role.HEAD)
def into_grid(request: Request) -> HttpResponse:
    try:
        target = Target.model_validate_json(request.POST.get("target", ""))
    except ValidationError as error:
        raise BadRequest from error
    file, form = pending_file(request)
    wanted = wanted_columns(target.declared)
    context = {"target_json": target.as_json(), "file": file, "form": form, "wanted": wanted}
    read = _read(file, target, answers(request)) if file else {}
    return render(request, "calculations/import.html", {**context, **read})


def _read(file: PendingFile, target: Target, data: dict[str, str]) -> dict[str, object]:
    # What is remembered holds until the curve's own controls are shown and sent back.
    is_answered = f"{PREFIX}load.column" in data
    remembered = {} if is_answered else presses.recall(target.press)
    reading = machine.Reading(target, data | remembered)
    chosen = data.get(f"{PREFIX}holds", "") if target.takes_curves else "table"
    preview = None if chosen == "curve" else _table(file, target, data)
    holds = chosen or ("curve" if preview and _is_export(file, target, preview) else "table")
    if holds == "curve" or preview is None:
        preview = reading.preview(file)
        if remembered:
            preview.notes.insert(0, _("The answers last given for this press are used again."))
    if target.takes_curves:
        kinds = {"table": _("A table of readings"), "curve": _("The machine's curve")}
        preview.controls.insert(0, Control("holds", _("The file holds"), kinds, value=holds))
    columns = {column.name: column for column in target.declared.columns}
    rows = [
        {
            name: as_typed(columns[name], _cell(columns[name].type, text))
            for name, text in row.values.items()
        }
        for row in preview.rows
    ]
    return {"preview": preview, "reading": reading, "rows_json": json.dumps(rows)}


def _cell(kind: type, text: str) -> object:
    return text == "true" if kind is bool else text


def _table(file: PendingFile, target: Target, data: dict[str, str]) -> Preview:
    preview = preview_table(file, wanted_columns(target.declared), data)
    if target.is_sheet and preview.is_clear:
        waiting = {fold(serial): serial for serial in target.serials}
        for row in preview.rows:
            typed = row.values.get("serial", "")
            if fold(typed) in waiting:
                row.values["serial"] = waiting.pop(fold(typed))
            else:
                message = _("Row %(row)s: “%(serial)s” is not in this sheet, or is given twice.")
                preview.faults.append(message % {"row": row.number, "serial": typed})
    return preview


def _is_export(file: PendingFile, target: Target, as_table: Preview) -> bool:
    """A first guess, which the preview shows and the user can change."""
    if as_table.is_clear and (target.is_sheet or len(as_table.rows) <= MOST_TYPED_STEPS):
        return False
    try:
        export = machine.export_of(file, {})
    except UnreadableError:
        return False
    lacks_a_column = any(one.choice.startswith("columns.") for one in as_table.questions)
    is_long = len(as_table.rows) > MOST_TYPED_STEPS or not as_table.rows
    return is_long or (lacks_a_column and bool(export.curves))
