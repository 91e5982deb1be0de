"""Release 1, taken from git, so that a benchmark can measure it beside today's code."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

from benchmarks.laboratory import report

TODAY = Path(__file__).resolve().parent.parent
RELEASE_1 = "f17f9af"
# With the last one, the time of a start would depend on which checkout was compiled earlier.
NOT_INHERITED = ("RESSORA_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "PYTHONDONTWRITEBYTECODE")


@contextmanager
def release_1() -> Iterator[Path]:
    """Yield a checkout of release 1 that has today's benchmarks, and uses today's packages."""
    with TemporaryDirectory(prefix="ressora-release-1-") as folder:
        archive, checkout = Path(folder, "source.zip"), Path(folder, "source")
        subprocess.run(["git", "archive", "-o", archive, RELEASE_1], cwd=TODAY, check=True)
        with ZipFile(archive) as source:
            source.extractall(checkout)
        shutil.copytree(TODAY / "benchmarks", checkout / "benchmarks", dirs_exist_ok=True)
        run(checkout, "scripts/build_hook.py")
        yield checkout


def run(checkout: Path, *arguments: object, **environment: str) -> str:
    """Run Python with that checkout's code, and never on a real laboratory. Return its output."""
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)
    }
    own = inherited | {"PYTHONPATH": str(checkout), **environment}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, cwd=checkout, env=own, text=True)


def measure(checkout: Path, module: str, *arguments: object) -> Any:
    """Run a benchmark that prints its figures as JSON."""
    return json.loads(run(checkout, "-m", module, *arguments))


def heading(title: str) -> None:
    report(title, "release 1", "today", "times faster")


def compare(what: str, old_s: float, new_s: float) -> None:
    report(what, duration(old_s), duration(new_s), f"{old_s / new_s:.1f}")


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"
