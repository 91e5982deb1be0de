"""Reading a PDF as an outsider would: with poppler, and with the command line."""

import json
import os
import subprocess
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from django.core.management import call_command


def poppler(tool, content, *options, after=()):
    with TemporaryDirectory() as folder:
        path = Path(folder, "protocol.pdf")
        path.write_bytes(content)
        command = [tool, *options, path, *after]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def pages_of(content):
    # In the order of writing, so that a cell which wraps stays in one piece.
    pages = poppler("pdftotext", content, "-raw", after=["-"]).split("\f")[:-1]
    return [" ".join(page.split()) for page in pages]


def words_of(content):
    return " ".join(pages_of(content))


def embedded(content):
    with TemporaryDirectory() as folder:
        poppler("pdfdetach", content, "-saveall", "-o", folder)
        return json.loads(Path(folder, "protocol.json").read_text(encoding="utf-8"))


def pdfa_faults(*documents):
    """The rules of PDF/A-3b that veraPDF finds broken. It skips the test if VERAPDF is not set."""
    if not (program := os.environ.get("VERAPDF")):
        pytest.skip("VERAPDF does not name the validator. See `make verapdf`.")
    # Its Java stands beside it.
    environment = os.environ | {"PATH": f"{Path(program).parent}{os.pathsep}{os.environ['PATH']}"}
    with TemporaryDirectory() as folder:
        for number, content in enumerate(documents):
            Path(folder, f"{number}.pdf").write_bytes(content)
        check = [program, "--flavour", "3b", "--format", "json", folder]
        report = subprocess.run(check, env=environment, capture_output=True, check=False).stdout
    jobs = json.loads(report)["report"]["jobs"]
    assert len(jobs) == len(documents)
    return [
        (Path(job["itemDetails"]["name"]).name, rule["clause"], rule["description"])
        for job in jobs
        for result in job["validationResult"]
        for rule in result["details"]["ruleSummaries"]
    ]


def command(*arguments):
    """The exit status, and what was printed."""
    output = StringIO()
    try:
        call_command(*map(str, arguments), stdout=output)
    except SystemExit as stop:
        return stop.code, output.getvalue()
    return 0, output.getvalue()


def verify(content, *options):
    with TemporaryDirectory() as folder:
        path = Path(folder, "protocol.pdf")
        path.write_bytes(content)
        return command("verify", path, *options)
