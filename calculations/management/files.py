"""What `calc --table` and `curve` share: a file is read clearly, or refused with the way on."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from calculations.core.inputs import Problem, RefusedError
from calculations.core.text import say
from lims.tables.files import MAX_FILE_BYTES
from lims.tables.findings import Findings, Question
from lims.tables.worksheets import UnreadableError

EXIT_REFUSED = 2


def content_of(file: str) -> bytes:
    """One byte past the limit is enough for the reader to refuse it."""
    if file == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    with Path(file).open("rb") as opened:
        return opened.read(MAX_FILE_BYTES + 1)


def problem(field: str, message: object) -> Problem:
    return Problem(field, say("{message}", message=str(message)))


@contextmanager
def refusing(field: str) -> Iterator[None]:
    try:
        yield
    except (OSError, UnreadableError) as error:
        raise RefusedError(problem(field, error)) from error
    except ValidationError as error:
        lines = (f"--choices {'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise RefusedError(*(problem(field, line) for line in lines)) from error


def insist_on_clear(findings: Findings, field: str) -> None:
    problems = [problem(field, f"{q.text} {_way_to_answer(q)}") for q in findings.questions]
    for fault in findings.faults:
        problems.append(problem(".".join(filter(None, (field, fault.field))), fault))
    if problems:
        raise RefusedError(*problems)


def account_of(findings: Findings) -> dict[str, Any]:
    """What was assumed and left out, for the JSON output."""
    return {"notes": findings.notes, "left_out": findings.left_out}


def _way_to_answer(question: Question) -> str:
    key, _dot, inner = question.choice.partition(".")
    options = "; ".join(
        label if label == value else f"{value} ({label})"
        for value, label in question.options.items()
    )
    if key in ("load", "deflection"):
        answer = f"--{key} COLUMN:UNIT, or either part alone"
    else:
        example: object = next(iter(question.options), 1)
        with suppress(ValueError):
            example = json.loads(str(example))
        choices = {key: {inner: example} if inner else example}
        answer = f"--choices, such as '{json.dumps(choices, ensure_ascii=False)}'"
    return f"Answer with {answer}." + f" Possible here: {options}" * bool(options)
