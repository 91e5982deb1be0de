"""The product's settings, with Django's admin added as the baseline for lists."""

from lims.settings import *  # noqa: F403
from lims.settings import ALLOWED_HOSTS, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "django.contrib.admin.apps.SimpleAdminConfig"]
ALLOWED_HOSTS = [*ALLOWED_HOSTS, "testserver"]
ROOT_URLCONF = "benchmarks.urls"
