import json
import sys
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from pydantic import BaseModel, PositiveInt

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Problem, RefusedError
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import say
from calculations.importing.columns import wanted_columns
from calculations.management import files
from calculations.management.files import EXIT_REFUSED
from calculations.presentation import as_json, as_text
from calculations.presentation.wording import words
from calculations.recordings.signals import Signal
from calculations.registry import methods
from lims.tables.layout import Choices
from lims.tables.reader import read_table


class Command(BaseCommand):
    help = "List the methods, show one's inputs, or run one on JSON input. Needs no database."
    requires_system_checks = []
    # What reading the table assumed and left out.
    account: dict[str, Any]

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # `calc METHOD --help` is about the method, so argparse must not answer it.
        self.parser = super().create_parser(prog_name, subcommand, add_help=False, **kwargs)
        return self.parser

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("method", nargs="?", help="such as gost32208.tarring")
        parser.add_argument("file", nargs="?", help="an object or an array; - is standard input")
        parser.add_argument("--table", metavar="FILE", help="its rows, as CSV, text or a workbook")
        parser.add_argument("--choices", default="{}", metavar="JSON", help="how to read the table")
        parser.add_argument("--json", action="store_true", help="print the results as JSON")
        parser.add_argument("-h", "--help", action="store_true", help="show a method's inputs")

    def handle(self, *args: Any, method: str | None, file: str | None, **options: Any) -> None:
        if method is None:
            width = max(map(len, methods())) + 2
            listing = (
                f"{key:<{width}}{known.title} ({known.clause})" for key, known in methods().items()
            )
            self.stdout.write(self.parser.format_help() if options["help"] else "\n".join(listing))
        elif method not in methods():
            message = f"There is no method {method!r}. `ressora calc` lists them."
            raise CommandError(message, returncode=EXIT_REFUSED)
        elif file is None or options["help"]:
            self.stdout.write("\n".join(as_text.describe(methods()[method])))
        else:
            self.calculate(methods()[method], file, options)

    def calculate(self, method: Method[Any], file: str, options: dict[str, Any]) -> None:
        outcomes: list[Result | RefusedError]
        account: dict[str, Any] = {}
        try:
            given = _read(file)
            items = given if isinstance(given, list) else [given]
            if options["table"]:
                items = self.with_table(method, items, options["table"], options["choices"])
                account = self.account
        except RefusedError as refusal:
            given, outcomes = None, [refusal]
        else:
            outcomes = [_run(method, item) for item in items]
        if options["json"]:
            printed = [_as_json(outcome) | account for outcome in outcomes]
            self.stdout.write(json.dumps(printed if isinstance(given, list) else printed[0]))
        else:
            self.stdout.write("\n\n".join(map(_as_text, outcomes)))
        if any(isinstance(outcome, RefusedError) for outcome in outcomes):
            sys.exit(EXIT_REFUSED)

    def with_table(
        self, method: Method[Any], items: list[Any], file: str, choices: str
    ) -> list[Any]:
        field = _table_to_fill(method, items)
        with files.refusing(field.name):
            rows, self.account = (_rows if field.columns else _samples)(field, file, choices)
        for note in self.account["notes"]:
            self.stderr.write(note, style_func=str)
        filled = {field.name: rows}
        return [item | filled if isinstance(item, dict) else item for item in items]


def _rows(table: Declared, file: str, choices: str) -> tuple[list[Any], dict[str, Any]]:
    chosen = Choices.model_validate_json(choices)
    read = read_table(files.content_of(file), wanted_columns(table), chosen)
    files.insist_on_clear(read.findings, table.name)
    return [row.values for row in read.rows], files.account_of(read.findings)


class _SignalChoices(BaseModel, extra="forbid"):
    column: PositiveInt | None = None


def _samples(field: Declared, file: str, choices: str) -> tuple[list[Any], dict[str, Any]]:
    """A plain list of numbers is read as a recording."""
    column = _SignalChoices.model_validate_json(choices).column
    with BytesIO(sys.stdin.buffer.read()) if file == "-" else Path(file).open("rb") as stream:
        signal = Signal(stream, column)
        try:
            samples = [sample for block in signal.blocks() for sample in block.tolist()]
        except RefusedError as refusal:
            (problem,) = refusal.problems
            way = """ Answer with --choices, such as '{"column": 2}'.""" * (
                problem.field == "column"
            )
            raise RefusedError(files.problem(field.name, words(problem.message) + way)) from refusal
    return samples, {"notes": [*map(words, signal.notes)], "left_out": signal.left_out}


def _table_to_fill(method: Method[Any], items: list[Any]) -> Declared:
    """Of several tables, the first that the input lacks, and a required one before the others."""
    lists = [field for field in fields_of(method.input).values() if field.type is list]
    tables = [field for field in lists if field.columns] or lists
    if not tables:
        raise RefusedError(files.problem("", f"{method.key} has no table for --table to fill."))
    given = {name for item in items if isinstance(item, dict) for name in item if item[name]}
    return min(tables, key=lambda table: (table.name in given, not table.required))


def _read(file: str) -> Any:
    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        # Given bytes, `json` finds UTF-16 and byte-order marks by itself.
        return json.loads(content, parse_float=Decimal)
    except (OSError, ValueError, ArithmeticError, RecursionError) as error:
        message = say("The input cannot be read as JSON: {error}", error=str(error))
        raise RefusedError(Problem("", message)) from error


def _run(method: Method[Any], given: Any) -> Result | RefusedError:
    try:
        return method.run(given)
    except RefusedError as refusal:
        return refusal


def _as_json(outcome: Result | RefusedError) -> dict[str, Any]:
    if isinstance(outcome, RefusedError):
        return as_json.refusal_json(outcome)
    return as_json.result_json(outcome)


def _as_text(outcome: Result | RefusedError) -> str:
    if isinstance(outcome, RefusedError):
        return "\n".join(f"{p.field or 'Refused'}: {words(p.message)}" for p in outcome.problems)
    return "\n".join(as_text.report(outcome))
