"""Compiles the translations, and carries the top-level resources into `lims/` in a wheel."""

from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

RESOURCES = ("templates", "static", "locale", "docs")


def compile_translations(root: Path) -> None:
    for source in root.glob("locale/*/LC_MESSAGES/*.po"):
        with source.open("rb") as text, source.with_suffix(".mo").open("wb") as compiled:
            write_mo(compiled, read_po(text))


class ResourcesHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        compile_translations(Path(self.root))
        # An editable install reads them from the checkout.
        if version != "editable":
            build_data["force_include"].update({name: f"lims/{name}" for name in RESOURCES})


if __name__ == "__main__":
    compile_translations(Path(__file__).parent.parent)
