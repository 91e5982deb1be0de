"""A machine's curve as a grid's rows, with the chosen points drawn on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from statistics import median_high

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from calculations.core import text
from calculations.core.results import Chart, Series
from calculations.importing import curves, expectations
from calculations.importing.columns import wanted_columns
from calculations.importing.targets import Target
from lims.imports import controls, memory
from lims.imports.controls import Control
from lims.imports.excerpt import excerpt_of
from lims.imports.page import Preview
from lims.localisation import local_number
from lims.models import PendingFile
from lims.numbers import parse_decimal
from lims.tables.curves import Curve
from lims.tables.machines import Export, MachineChoices, read_curves
from lims.tables.reader import Row
from lims.tables.units import unit_named
from lims.tables.worksheets import UnreadableError

POINTS_DRAWN = 1500
LARGEST = 10**7


# A long export takes seconds to read, and the zero may be moved many times.
@lru_cache(maxsize=3)
def _read(content: bytes, choices: MachineChoices, language: str) -> Export:
    return read_curves(content, choices)


def export_of(file: PendingFile, data: dict[str, str]) -> Export:
    return _read(bytes(file.content), controls.chosen(MachineChoices, data), get_language())


def recalled_for(file: PendingFile, press: str) -> dict[str, str]:
    """The answers for this layout, or else those that release 1 kept for the press as a whole."""
    layout = memory.layout_of(press, export_of(file, {}).columns)
    return memory.recall(press, layout) or memory.recall(press)


def _number(typed: str) -> Decimal | None:
    with suppress(ValueError):
        number = parse_decimal(typed)
        return number if abs(number) < LARGEST else None
    return None


@dataclass
class Reading:
    target: Target
    data: dict[str, str]
    chart: Chart | None = None

    def preview(self, file: PendingFile) -> Preview:
        preview = Preview(wanted_columns(self.target.declared))
        try:
            layout = memory.layout_of(self.target.press, export_of(file, {}).columns)
            # What is remembered holds until the curve's own controls are shown and sent back.
            is_answered = f"{controls.PREFIX}load.column" in self.data
            recalled = {} if is_answered else recalled_for(file, self.target.press)
            self.data = self.data | recalled
            export = export_of(file, self.data)
        except UnreadableError as error:
            preview.faults.append(str(error))
            return preview
        found = controls.of_export(export.choices, export.columns)
        given = controls.understood(MachineChoices, self.data)
        preview.controls = controls.with_answers(found, export.findings, given)
        preview.notes += export.findings.notes
        preview.faults += map(str, export.findings.faults)
        preview.excerpt, preview.is_recalled = (
            excerpt_of(export.columns, export.body),
            bool(recalled),
        )
        if export.curves:
            memory.remember(self.target.press, given, layout)
            own = list(self._controls(export.curves))
            preview.controls[:0] = own
            if not preview.questions:
                self._pick(export.curves[int(self._answer("curve") or 0)], preview)
        return preview

    def _answer(self, name: str) -> str:
        return self.data.get(controls.PREFIX + name, "").strip()

    @property
    def free_height_mm(self) -> Decimal | None:
        height_mm = _number(self._answer("free_height_mm") or self.target.free_height_mm or "")
        return height_mm if height_mm and height_mm > 0 else None

    def _controls(self, found: list[Curve]) -> Iterator[Control]:
        """Those that choose among several are asked, never guessed."""
        names = {str(n): f"{n + 1}. {curve.name}".strip() for n, curve in enumerate(found)}
        serials = {serial: serial for serial in self.target.serials}
        for name, label, options in (
            ("curve", _("Curve"), names),
            ("serial", _("Specimen"), serials),
        ):
            if self._answer(name) not in options:
                self.data[controls.PREFIX + name] = next(iter(options)) if len(options) == 1 else ""
            if len(options) > 1:
                answer = self._answer(name)
                yield Control(name, label, options, value=answer, question="" if answer else label)
        label, typed = _("Deflection at which the zero is set, mm"), self._answer("zero_mm")
        is_wrong = typed and _number(typed) is None
        yield Control("zero_mm", label, in_effect="0", value=typed, question=label * bool(is_wrong))
        if self.target.declared.curve != "loop":
            label, height_mm = _("Free height of this spring, mm"), self.free_height_mm
            shown = local_number(height_mm) if height_mm else ""
            typed = self._answer("free_height_mm")
            yield Control("free_height_mm", label, {}, shown, typed, "" if height_mm else label)

    def _pick(self, curve: Curve, preview: Preview) -> None:
        target, zero_mm = self.target, _number(self._answer("zero_mm")) or Decimal()
        loads_kn = self._loads_kn()
        if not loads_kn:
            preview.faults.append(_("Type the loads into the table first."))
            return
        if target.declared.curve == "loop":
            # Not the least one: a table that was filled before has a peak just past a step.
            ladder = pairwise(sorted({Decimal(), *loads_kn}))
            picked = curves.loop(curve, median_high(high - low for low, high in ladder), zero_mm)
        else:
            picked = curves.loading_steps(curve, loads_kn, zero_mm)
        if target.is_sheet:
            picked = _at_the_very_loads(picked, loads_kn)
        self.chart = _chart(curve, picked, zero_mm)
        preview.doubts += expectations.load_doubts(curve.load_kn, loads_kn, "kN")
        if free_mm := self.free_height_mm if target.declared.curve != "loop" else None:
            heights_mm = [free_mm - point.deflection_mm for point in picked.points]
            preview.doubts += expectations.height_doubts(heights_mm, free_mm)
        if picked.missed_kn or not picked.points:
            missed = "; ".join(map(local_number, picked.missed_kn or loads_kn))
            message = _("The curve does not reach these loads: %(loads)s kN.") % {"loads": missed}
            (preview.notes if picked.points else preview.faults).insert(0, message)
        if target.is_sheet:
            rows = [self._heights(picked)]
        else:
            rows = picked.rows(target.declared, self.free_height_mm)
        preview.rows = [Row(number, row) for number, row in enumerate(rows, start=1)]

    def doubt_table(self, preview: Preview) -> None:
        """Hold a typed table of load steps against the form, as a curve is held."""
        load, length = (
            [Decimal(row.values[column.name]) for row in preview.rows]
            for column in self.target.declared.columns[:2]
        )
        unit, kilonewton = unit_named(self.target.declared.columns[0].unit), unit_named("kN")
        loads_kn = [unit.convert(one, kilonewton) for one in load]
        preview.doubts += expectations.load_doubts(loads_kn, self._loads_kn(), "kN")
        if self.target.declared.curve == "steps":
            preview.doubts += expectations.height_doubts(length, self.free_height_mm)

    def _loads_kn(self) -> list[Decimal]:
        if self.target.is_sheet:
            return [load_n / 1000 for load_n in self.target.loads_n.values()]
        unit, kilonewton = unit_named(self.target.declared.columns[0].unit), unit_named("kN")
        loads = filter(None, map(_number, self.target.loads))
        return [unit.convert(load, kilonewton) for load in loads if load > 0]

    def _heights(self, picked: curves.Picked) -> dict[str, str]:
        deflections, free_mm = dict(picked.points), self.free_height_mm or 0
        return {"serial": self._answer("serial")} | {
            name: f"{free_mm - deflections[load_n / 1000]:f}"
            for name, load_n in self.target.loads_n.items()
            if load_n / 1000 in deflections
        }


def _at_the_very_loads(picked: curves.Picked, loads_kn: list[Decimal]) -> curves.Picked:
    """A sheet has no place for a peak that fell just short."""
    points = [point for point in picked.points if point.load_kn in loads_kn]
    missed_kn = sorted(set(loads_kn) - {point.load_kn for point in points})
    return curves.Picked(points, missed_kn, picked.cycle)


def _chart(curve: Curve, picked: curves.Picked, zero_mm: Decimal) -> Chart:
    stride = len(curve.load_kn) // POINTS_DRAWN + 1
    line = zip(curve.deflection_mm[::stride], curve.load_kn[::stride], strict=True)
    return Chart(
        title=text._("The machine's curve"),
        x_label=text._("Deflection, mm"),
        y_label=text._("Load, kN"),
        series=[
            Series(
                label=text.say(text._("The machine's curve")),
                style="line",
                points=[(float(mm - zero_mm), float(kn)) for mm, kn in line],
            ),
            Series(
                label=text.say(text._("Points taken")),
                style="points",
                points=[(float(mm), float(kn)) for kn, mm in picked.points],
            ),
        ],
    )
