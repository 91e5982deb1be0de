import json

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from calculations.core.declarations import Declared
from calculations.core.results import Chart, Series
from calculations.core.text import say
from calculations.importing import machine
from calculations.importing.columns import wanted_columns
from calculations.importing.targets import Target
from calculations.presentation.forms import as_typed
from calculations.presentation.wording import words
from lims.imports.controls import PREFIX, Control
from lims.imports.page import Preview, answers, pending_file, preview_table
from lims.models import PendingFile, Role
from lims.spelling import fold
from lims.tables.channels import DEFLECTION
from lims.tables.headings import has_stem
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
    reading = machine.Reading(target, data)
    chosen = data.get(f"{PREFIX}holds", "") if target.takes_curves else "table"
    preview = None if chosen == "curve" else _table(file, target, data)
    holds = chosen or ("curve" if preview and _is_export(file, target, preview) else "table")
    if holds == "curve" or preview is None:
        preview = reading.preview(file)
    elif preview.is_clear and target.declared.curve:
        reading.doubt_table(preview)
    chart = reading.chart or _chart(target.declared, preview)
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
    return {"preview": preview, "reading": reading, "chart": chart, "rows_json": json.dumps(rows)}


def _chart(table: Declared, preview: Preview) -> Chart | None:
    """Where columns or units were chosen, the first two columns of numbers against each other."""
    is_chosen = any(
        one.value and one.choice.startswith(("columns.", "units.")) for one in preview.controls
    )
    numeric = {column.name for column in preview.filled if column.is_numeric}
    axes = [column for column in table.columns if column.name in numeric][:2]
    if not is_chosen or len(axes) < 2:
        return None
    y, x = axes
    rows = (row.values for row in preview.rows)
    points = [
        (float(row[x.name]), float(row[y.name])) for row in rows if {x.name, y.name} <= {*row}
    ]
    x_label, y_label = (
        ", ".join(map(words, filter(None, (one.label, one.unit)))) for one in (x, y)
    )
    series = Series(label=say(gettext_noop("Points taken")), style="points", points=points)
    return Chart(
        title=gettext_noop("Points taken"), x_label=x_label, y_label=y_label, series=[series]
    )


def _cell(kind: type, text: str) -> object:
    return text == "true" if kind is bool else text


def _table(file: PendingFile, target: Target, data: dict[str, str]) -> Preview:
    preview = preview_table(file, wanted_columns(target.declared), data, target.press)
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
        export = machine.export_of(file, machine.recalled_for(file, target.press))
    except UnreadableError:
        return False
    lacks_a_column = any(one.choice.startswith("columns.") for one in as_table.questions)
    is_long = len(as_table.rows) > MOST_TYPED_STEPS or not as_table.rows
    # In a short table, a column that is merely in millimetres may as well hold heights.
    is_named = has_stem(export.choices.deflection.column or "", DEFLECTION.stems)
    return is_long or (lacks_a_column and is_named and bool(export.curves))
