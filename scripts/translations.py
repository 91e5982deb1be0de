"""Bring the catalogues in line with the source or, with --check, fail if they are not.

Results and findings are stored with their English sentences, and translated when they are shown.
Such a sentence is marked "stored", and stays in the catalogues after the source stops using it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
NOT_SOURCE = shutil.ignore_patterns(
    ".*", "__pycache__", "benchmarks", "dist", "docs", "examples", "locale", "scripts", "tests"
)
# What a translation must keep from its source: placeholders and tags.
KEPT = re.compile(r"%\(\w+\)s|\{\w+\}|</?\w+>")
STORED = "stored"
# The code whose sentences end up in results, findings and snapshots.
STORING = re.compile(
    r"(calculations/(core|procedures|recordings|standards)|campaigns/(review|rigs)"
    r"|protocols/checking)/.*\.py"
)


def read(path: Path) -> Catalog:
    with path.open("rb") as text:
        return read_po(text)


def extract() -> Catalog:
    """Return the messages that the source uses, each with the files that use it."""
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder) / "source", ignore=NOT_SOURCE)
        (copy / "locale").mkdir()
        command = ["-m", "django", "makemessages", "-l", "ru", "--add-location", "file", "-v0"]
        subprocess.run([sys.executable, *command], cwd=copy, check=True)
        return read(copy / "locale/ru/LC_MESSAGES/django.po")


def update(catalogue: Catalog, used: Catalog) -> None:
    for message in list(catalogue):
        is_used = used.get(message.id, message.context) is not None
        if message.id and not is_used and STORED not in message.auto_comments:
            catalogue.delete(message.id, message.context)
    for wanted in used:
        if wanted.id:
            message = catalogue.get(wanted.id, wanted.context)
            if message is None:
                message = catalogue.add(wanted.id, context=wanted.context)
            if any(STORING.fullmatch(file) for file, line in wanted.locations):
                message.auto_comments = [STORED]


def faults(catalogue: Catalog) -> Iterator[str]:
    for message in catalogue:
        forms = message.string if message.pluralizable else [message.string]
        if message.id and (message.fuzzy or not forms or not all(forms)):
            yield f"not translated: {message.id}"
        elif message.id and set(KEPT.findall(str(message.id))) != set(KEPT.findall(str(forms))):
            yield f"placeholders differ: {message.id}"


def listing(catalogue: Catalog) -> set[tuple[object, ...]]:
    return {(message.id, message.context, *message.auto_comments) for message in catalogue}


def main(*, only_checks: bool) -> int:
    used, found = extract(), []
    for path in sorted(ROOT.glob("locale/*/LC_MESSAGES/django.po")):
        catalogue = read(path)
        before = listing(catalogue)
        update(catalogue, used)
        if not only_checks:
            with path.open("wb") as text:
                write_po(text, catalogue, width=0, sort_output=True, ignore_obsolete=True)
        elif listing(catalogue) != before:
            found.append(f"{path.parts[-3]}: out of date; run `make translations`")
        found += [f"{path.parts[-3]}: {fault}" for fault in faults(catalogue)]
    print("\n".join(found) or "Every message is translated.")
    return int(only_checks and bool(found))


if __name__ == "__main__":
    sys.exit(main(only_checks="--check" in sys.argv))
