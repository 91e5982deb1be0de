"""The manual names only modules, files and headings that exist."""

import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
FOLDERS = "|".join(
    [*(path.parent.name for path in ROOT.glob("*/__init__.py")), "scripts", "templates", "static"]
)


def is_importable(name):
    try:
        resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


def is_file_or_template(path):
    return (ROOT / path).exists() or (ROOT / "templates" / path).exists()


def is_reachable(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
    return anchor in (re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_a_page_names_exists(page):
    text = page.read_text(encoding="utf-8")
    names = re.findall(rf"`((?:{FOLDERS})(?:\.\w+)+)`", text)
    paths = re.findall(rf"`((?:{FOLDERS})/[\w./]+)`", text)
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", text)

    assert [name for name in names if not is_importable(name)] == []
    assert [path for path in paths if not is_file_or_template(path)] == []
    assert [link for link in links if not is_reachable(link, page)] == []
