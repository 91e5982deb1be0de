import platform
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from calculations.registry import methods, standards

LIBRARIES = ("ressora", "django", "pydantic", "numpy", "scipy")


class Command(BaseCommand):
    help = (
        "Repeat the standards' worked examples, and write a validation report. Needs no database."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", nargs="?", type=Path, help="by default, standard output")

    def handle(self, *args: Any, file: Path | None, **options: Any) -> None:
        self.failures = 0
        report = "\n".join(self.report()) + "\n"
        if file is None:
            self.stdout.write(report)
        else:
            try:
                file.write_text(report, encoding="utf-8")
            except OSError as error:
                raise CommandError(f"The report cannot be written: {error}") from error
        if self.failures:
            raise CommandError(f"Figures that differ from their examples: {self.failures}.")

    def report(self) -> Iterator[str]:
        yield "# Validation report of Ressora\n"
        machine = f"{platform.node()}, {platform.platform()}"
        yield f"Made {timezone.now():%Y-%m-%d %H:%M} UTC on {machine}."
        libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
        yield f"Python {platform.python_version()}, {libraries}."
        tried = set()
        for standard in standards().values():
            yield f"\n## {standard.designation}"
            for example in standard.examples:
                method = example.method
                tried.add(method.key)
                yield f"\n{example.source}. Method {method.key}, version {method.version}.\n"
                yield "| Value | Expected | Found | Outcome |\n|---|---|---|---|"
                for one in example.comparisons():
                    self.failures += not one.holds
                    outcome = "agrees" if one.holds else "DIFFERS"
                    yield f"| {one.name} | {one.expected} | {one.found} | {outcome} |"
        yield "\n## Conclusion\n"
        yield "This installation FAILED." if self.failures else "Every example was repeated."
        yield f"\nNot covered by this report: {', '.join(sorted(methods().keys() - tried))}."
