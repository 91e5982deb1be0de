"""Bring the catalogues in line with the source or, with --check, fail if they are not."""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po

ROOT = Path(__file__).parent.parent
NOT_SOURCE = shutil.ignore_patterns(
    ".*", "__pycache__", "benchmarks", "dist", "docs", "scripts", "tests"
)
# What a translation must keep from its source: placeholders and tags.
KEPT = re.compile(r"%\(\w+\)s|\{\w+\}|</?\w+>")


def extract(root: Path) -> None:
    command = [
        "-m",
        "django",
        "makemessages",
        "--all",
        "--no-location",
        "--no-obsolete",
        "--no-wrap",
    ]
    subprocess.run([sys.executable, *command, "-v0", "-i", "tests"], cwd=root, check=True)


def catalogue(path: Path) -> Catalog:
    with path.open("rb") as text:
        return read_po(text)


def faults(stored: Catalog, extracted: Catalog) -> Iterator[str]:
    for wanted in extracted:
        if wanted.id:
            message = stored.get(wanted.id, wanted.context)
            if message is None or message.fuzzy or not message.string:
                yield f"not translated: {wanted.id}"
            elif set(KEPT.findall(str(wanted.id))) != set(KEPT.findall(str(message.string))):
                yield f"placeholders differ: {wanted.id}"
    for message in stored:
        if message.id and extracted.get(message.id, message.context) is None:
            yield f"no longer used: {message.id}"


def check() -> int:
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder) / "source", ignore=NOT_SOURCE)
        extract(copy)
        found = [
            f"{path.parts[-3]}: {fault}"
            for path in ROOT.glob("locale/*/LC_MESSAGES/django.po")
            for fault in faults(catalogue(path), catalogue(copy / path.relative_to(ROOT)))
        ]
    print("\n".join(found) or "Every message is translated.")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(check() if "--check" in sys.argv else extract(ROOT))
