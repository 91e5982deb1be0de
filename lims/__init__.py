"""The ground floor: settings, commands, people, the audit trail, stored files and jobs."""

from lims import compatibility  # noqa: F401 (it installs an import hook)
