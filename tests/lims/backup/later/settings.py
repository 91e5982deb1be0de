from lims.settings import *  # noqa: F403

INSTALLED_APPS += ["tests.lims.backup.later"]  # noqa: F405
MIGRATION_MODULES = {"lims": "tests.lims.backup.later.lims.migrations"}
