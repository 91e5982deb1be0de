"""The standards and methods that this installation has: built in, or brought by packages."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pkgutil import iter_modules
from typing import Any, NamedTuple

import calculations.standards as built_in
from calculations.core.methods import Method
from calculations.core.programmes import Standard
from calculations.core.stand_ins import MissingStandard
from calculations.core.validation import faults
from lims.plugins import ENTRY_POINT_GROUP

logger = logging.getLogger(__name__)

# Floors above add functions that find, by its key, a method which the database defines.
method_finders: list[Callable[[str], Method[Any] | None]] = []


class Broken(NamedTuple):
    """A package's standard that was not loaded."""

    package: str
    entry_point: str
    reason: str

    def __str__(self) -> str:
        return f"The standard {self.entry_point} of {self.package} is not loaded: {self.reason}"


def standards() -> dict[str, Standard]:
    return _load()[0]


def broken_standards() -> list[Broken]:
    return _load()[1]


@cache
def methods() -> dict[str, Method[Any]]:
    return {method.key: method for standard in standards().values() for method in standard.methods}


def find_standard(key: str) -> Standard:
    """Return the standard or, if its package is gone, a stand-in that keeps records readable."""
    return standards().get(key) or MissingStandard(key)


def find_method(key: str) -> Method[Any] | None:
    return methods().get(key) or next(filter(None, (find(key) for find in method_finders)), None)


@cache
def _load() -> tuple[dict[str, Standard], list[Broken]]:
    names = (module.name for module in iter_modules(built_in.__path__, f"{built_in.__name__}."))
    found = {folder.STANDARD.key: folder.STANDARD for folder in map(import_module, names)}
    broken = []
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
        package = entry.dist.name if entry.dist else entry.module
        try:
            standard = entry.load()
            reason = " ".join(_objections(standard, found))
        except (Exception, SystemExit) as error:
            reason = f"{type(error).__name__}: {error}"
        if reason:
            broken.append(Broken(package, entry.name, reason))
            logger.warning("%s", broken[-1])
        else:
            found[standard.key] = replace(standard, package=package)
    return found, broken


def _objections(standard: object, others: dict[str, Standard]) -> Iterator[str]:
    if not isinstance(standard, Standard):
        yield "The entry point does not name a Standard."
    elif other := others.get(standard.key):
        yield f"The key {standard.key!r} is taken by {other.package or 'Ressora itself'}."
    else:
        yield from faults(standard)
