"""The manual: the Markdown pages of docs/, which the product serves itself."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

CONTENTS = "index"
# The pages are the product's own, so their few HTML tags are trusted.
MARKDOWN = MarkdownIt("commonmark").enable("table")


@dataclass(frozen=True)
class Page:
    title: str
    # The headings of the second level, by anchor.
    sections: dict[str, str]
    html: SafeString


def folder() -> Path:
    return Path(settings.RESOURCES) / "docs"


def address(link: str) -> str:
    """Return where the product serves a link such as `running.md#starting`."""
    path, mark, anchor = link.partition("#")
    name = path.removesuffix(".md")
    page = reverse("lims:manual") if name == CONTENTS else reverse("lims:manual_page", args=[name])
    return page + mark + anchor


@cache
def read(name: str) -> Page:
    """Render a page, or raise `FileNotFoundError`."""
    tokens = MARKDOWN.parse((folder() / f"{name}.md").read_text(encoding="utf-8"))
    sections = {}
    for token, inside in pairwise(tokens):
        if token.type == "heading_open":
            anchor = token.attrs["id"] = _anchor(inside.content)
            if token.tag == "h2":
                sections[anchor] = inside.content.replace("`", "")
        # The content security policy allows no inline style.
        if style := token.attrs.pop("style", None):
            token.attrs["class"] = str(style).removeprefix("text-align:")
        _relink(inside.children or [])
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    # What may be wider than the screen scrolls, by the keyboard too.
    html = re.sub("<(table|pre)>", r'<\1 tabindex="0">', html)
    return Page(tokens[1].content, sections, mark_safe(html))


def _anchor(heading: str) -> str:
    """Name a heading as GitHub does, so that one link works in both places."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def _relink(tokens: list[Token]) -> None:
    """Point links and pictures at the product. A link into the source keeps only its text."""
    is_dropped = False
    for token in tokens:
        if token.type == "image":
            token.attrs["src"] = reverse(
                "lims:manual_picture", args=[Path(str(token.attrs["src"])).stem]
            )
        elif token.type == "link_open":
            link = str(token.attrs["href"])
            token.hidden = is_dropped = link.startswith("../")
            if not is_dropped and urlsplit(link).path and not urlsplit(link).scheme:
                token.attrs["href"] = address(link)
        elif token.type == "link_close":
            token.hidden = is_dropped
