from lims.settings import *  # noqa: F403

INSTALLED_APPS += ["tests.backup.later"]  # noqa: F405
MIGRATION_MODULES = {"lims": "tests.backup.later.lims.migrations"}
