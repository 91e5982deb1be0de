"""The standards and methods that this installation has, by key."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

import calculations.standards as built_in
from calculations.core.methods import Method
from calculations.core.programmes import Standard


@cache
def standards() -> dict[str, Standard]:
    names = (module.name for module in iter_modules(built_in.__path__, f"{built_in.__name__}."))
    return {folder.STANDARD.key: folder.STANDARD for folder in map(import_module, names)}


@cache
def methods() -> dict[str, Method[Any]]:
    return {method.key: method for standard in standards().values() for method in standard.methods}
