"""The base of the application: settings, commands, people, the audit trail, files and jobs."""

from lims import compatibility  # noqa: F401 (it installs an import hook)
