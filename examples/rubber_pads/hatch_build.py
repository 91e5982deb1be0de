"""Compiles the package's translations while it is built."""

from pathlib import Path
from typing import Any

from babel.messages.frontend import CommandLineInterface
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Translations(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder = str(Path(self.root, "example_pads", "locale"))
        CommandLineInterface().run(["pybabel", "compile", "-D", "django", "-d", folder])
