"""Old names that released programs may still use: module paths, attributes and keywords.

Nothing in the project uses them. An import hook adds them to the modules that the tables name.
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from inspect import Parameter, isclass, isfunction, signature
from operator import attrgetter
from types import ModuleType
from typing import Any

from lims.compatibility.flags import FLAGS
from lims.compatibility.names import ATTRIBUTES, KEYWORDS, MOVED, RENAMED, STAND_INS


def _also_taking(function: Any, wrapper: Any, old_names: Sequence[str]) -> Any:
    """Give the wrapper the function's name and signature, with the old keywords added."""
    present = signature(function)
    added = [Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in old_names]
    parameters = sorted([*present.parameters.values(), *added], key=attrgetter("kind"))
    wraps(function)(wrapper).__signature__ = present.replace(parameters=parameters)  # type: ignore[attr-defined]
    return wrapper


def _accept_flags(kind: Any, order: str, convert: Callable[..., dict[str, Any]]) -> None:
    initialise, names = kind.__init__, order.split()
    flags = [name for name in names if name not in kind.__dataclass_fields__]

    def wrapper(self: Any, *args: Any, **kwargs: Any) -> None:
        kwargs |= dict(zip(names, args, strict=False))
        given = {name: kwargs.pop(name) for name in flags if name in kwargs}
        initialise(self, **kwargs)
        if given:
            old = {name: getattr(self, name) for name in flags} | given
            initialise(self, **kwargs | convert(old))

    kind.__init__ = _also_taking(initialise, wrapper, flags)


def _accept_keywords(owner: Any, module: str, renamed: dict[str, str]) -> None:
    for name, member in list(vars(owner).items()):
        if getattr(member, "__module__", None) != module or (name[0] == "_" and name != "__init__"):
            continue
        if isclass(member):
            _accept_keywords(member, module, renamed)
        elif isfunction(member):
            has = signature(member).parameters
            if own := {old: new for old, new in renamed.items() if new in has and old not in has}:
                setattr(owner, name, _renaming(member, own))


def _renaming(function: Callable[..., Any], renamed: dict[str, str]) -> Any:
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        if not renamed.keys().isdisjoint(kwargs):
            kwargs = {renamed.get(name, name): own for name, own in kwargs.items()}
        return function(*args, **kwargs)

    return _also_taking(function, wrapper, list(renamed))


def _old_name(module: ModuleType, name: str) -> Any:
    path = f"{module.__name__}.{name}"
    is_submodule = path in MOVED or PathFinder.find_spec(path, vars(module).get("__path__", []))
    if name == "__all__" and "__file__" not in vars(module):
        return [
            one
            for new in MOVED[module.__name__]
            for one in dir(import_module(new))
            if one[0] != "_"
        ]
    if not (name.startswith("__") or is_submodule):
        for home in map(import_module, (module.__name__, *MOVED[module.__name__])):
            for spelling in (name, *RENAMED.get(name, "").split()):
                if spelling in vars(home):
                    return vars(home)[spelling]
        if name in STAND_INS.get(module.__name__, ()):
            return STAND_INS[module.__name__][name]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


def _add_old_names(module: ModuleType) -> None:
    name = module.__name__
    if name in MOVED:
        vars(module)["__getattr__"] = partial(_old_name, module)
    for start, renamed in KEYWORDS.items():
        if name.startswith(start):
            _accept_keywords(module, name, renamed)
    for key, attributes in ATTRIBUTES.items():
        if key.startswith(f"{name}:"):
            kind = getattr(module, key.partition(":")[2])
            for attribute, read in attributes.items():
                setattr(kind, attribute, property(read))
            if key in FLAGS:
                _accept_flags(kind, *FLAGS[key])


class _Loader(Loader):
    """Runs the module's own loader, if the module still exists, and then adds the old names."""

    def __init__(self, own: Any) -> None:
        self._own = own

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def exec_module(self, module: ModuleType) -> None:
        if self._own:
            self._own.exec_module(module)
        _add_old_names(module)


class _Finder(MetaPathFinder):
    _patched = {*MOVED, *(key.partition(":")[0] for key in ATTRIBUTES)}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._patched and not name.startswith(tuple(KEYWORDS)):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader)
            return spec
        return ModuleSpec(name, _Loader(None), is_package=True) if name in MOVED else None


sys.meta_path.insert(0, _Finder())
