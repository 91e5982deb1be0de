"""The standards as pure code, and the records, forms and charts made from their declarations."""

from lims import compatibility  # noqa: F401 (it installs an import hook)
