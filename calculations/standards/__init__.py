"""One folder a standard. Each is found here by its `STANDARD`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from calculations.core.methods import Method
from calculations.core.programmes import Standard


@cache
def standards() -> dict[str, Standard]:
    folders = (import_module(f"{__name__}.{folder.name}") for folder in iter_modules(__path__))
    return {folder.STANDARD.key: folder.STANDARD for folder in folders}


@cache
def methods() -> dict[str, Method[Any]]:
    return {method.key: method for standard in standards().values() for method in standard.methods}
