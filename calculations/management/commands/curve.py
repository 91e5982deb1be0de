import json
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from calculations.core.inputs import RefusedError
from calculations.management.files import (
    EXIT_REFUSED,
    account_of,
    content_of,
    insist_on_clear,
    refusing,
)
from calculations.presentation import as_json
from calculations.presentation.wording import words
from lims.tables.channels import DEFLECTION, LOAD, Source
from lims.tables.curves import Curve
from lims.tables.machines import Export, MachineChoices, read_curves


class Command(BaseCommand):
    help = "Show how a testing machine's export is read. Needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="the export; - is standard input")
        parser.add_argument("--json", action="store_true", help="print the curves as JSON")
        parser.add_argument("--load", metavar="COLUMN:UNIT", help="such as Force:N, 3:kN or N")
        parser.add_argument("--deflection", metavar="COLUMN:UNIT", help="such as Stroke:mm")
        parser.add_argument("--choices", default="{}", metavar="JSON", help="other answers")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        try:
            export = _read(file, options)
        except RefusedError as refusal:
            if options["json"]:
                self.stdout.write(json.dumps(as_json.refusal_json(refusal)))
            else:
                self.stdout.write("\n".join(words(problem.message) for problem in refusal.problems))
            sys.exit(EXIT_REFUSED)
        if options["json"]:
            account = account_of(export.findings)
            self.stdout.write(json.dumps([_as_json(curve) | account for curve in export.curves]))
        else:
            self.stdout.write(_as_text(export))


def _read(file: str, options: dict[str, Any]) -> Export:
    sources = {
        quantity.name: Source.parse(options[quantity.name], quantity)
        for quantity in (LOAD, DEFLECTION)
        if options[quantity.name]
    }
    with refusing("file"):
        choices = MachineChoices.model_validate_json(options["choices"]).model_copy(update=sources)
        export = read_curves(content_of(file), choices)
    insist_on_clear(export.findings, "file")
    return export


def _as_json(curve: Curve) -> dict[str, object]:
    return {
        "load_kn": [*map(float, curve.load_kn)],
        "deflection_mm": [*map(float, curve.deflection_mm)],
    }


def _as_text(export: Export) -> str:
    sources = {"Load": export.choices.load, "Deflection": export.choices.deflection}
    lines = [f"{label}: {s.column}, {s.unit or 'several units'}" for label, s in sources.items()]
    for number, curve in enumerate(export.curves, start=1):
        lines.append(
            f"Curve {curve.name or number}: {len(curve.load_kn)} points from row {curve.first_row},"
            f" up to {float(max(curve.load_kn)):g} kN and {float(max(curve.deflection_mm)):g} mm"
        )
    return "\n".join(lines + export.findings.notes)
