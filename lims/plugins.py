"""Installed packages that offer a standard. `calculations.registry` loads them."""

from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

ENTRY_POINT_GROUP = "ressora.standards"


def folders(name: str) -> list[Path]:
    """Return the packages' folders of this name, such as `templates`, without importing them."""
    packages = sorted(
        {one.module.partition(".")[0] for one in entry_points(group=ENTRY_POINT_GROUP)}
    )
    specs = filter(None, map(find_spec, packages))
    found = (Path(root, name) for spec in specs for root in spec.submodule_search_locations or ())
    return [folder for folder in found if folder.is_dir()]
