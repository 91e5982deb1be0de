"""Products and their drawing revisions, batches and specimens."""

from lims import compatibility  # noqa: F401 (it installs an import hook)
