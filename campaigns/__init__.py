"""Campaigns, their measurements and rig runs, their review, and the decision on a batch."""

from lims import compatibility  # noqa: F401 (it installs an import hook)
