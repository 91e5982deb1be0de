import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from calculations import contract, reference
from calculations.core.inputs import Problem, RefusedError
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import say
from calculations.standards import methods
from calculations.wording import words

EXIT_REFUSED = 2


class Command(BaseCommand):
    help = "List the methods, show one's inputs, or run one on JSON input. Needs no database."
    requires_system_checks = []

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # `calc METHOD --help` is about the method, so argparse must not answer it.
        self.parser = super().create_parser(prog_name, subcommand, add_help=False, **kwargs)
        return self.parser

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("method", nargs="?", help="such as gost32208.tarring")
        parser.add_argument("file", nargs="?", help="an object or an array; - is standard input")
        parser.add_argument("--json", action="store_true", help="print the results as JSON")
        parser.add_argument("-h", "--help", action="store_true", help="show a method's inputs")

    def handle(self, *args: Any, method: str | None, file: str | None, **options: Any) -> None:
        if method is None:
            listing = (
                f"{key:<24}{known.title} ({known.clause})" for key, known in methods().items()
            )
            self.stdout.write(self.parser.format_help() if options["help"] else "\n".join(listing))
        elif method not in methods():
            message = f"There is no method {method!r}. `ressora calc` lists them."
            raise CommandError(message, returncode=EXIT_REFUSED)
        elif file is None or options["help"]:
            self.stdout.write("\n".join(reference.describe(methods()[method])))
        else:
            self.calculate(methods()[method], file, as_json=options["json"])

    def calculate(self, method: Method[Any], file: str, *, as_json: bool) -> None:
        outcomes: list[Result | RefusedError]
        try:
            given = _read(file)
        except RefusedError as refusal:
            given, outcomes = None, [refusal]
        else:
            outcomes = [
                _run(method, item) for item in (given if isinstance(given, list) else [given])
            ]
        if as_json:
            printed = [_as_json(outcome) for outcome in outcomes]
            self.stdout.write(json.dumps(printed if isinstance(given, list) else printed[0]))
        else:
            self.stdout.write("\n\n".join(map(_as_text, outcomes)))
        if any(isinstance(outcome, RefusedError) for outcome in outcomes):
            sys.exit(EXIT_REFUSED)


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
        return contract.refusal_json(outcome)
    return contract.result_json(outcome)


def _as_text(outcome: Result | RefusedError) -> str:
    if isinstance(outcome, RefusedError):
        return "\n".join(f"{p.field or 'Refused'}: {words(p.message)}" for p in outcome.problems)
    return "\n".join(reference.report(outcome))
