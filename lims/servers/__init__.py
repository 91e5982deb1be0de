"""The web servers behind `serve`. Both pass a proxy's headers on, for the settings to judge."""

import gc
from importlib import import_module

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application

THREADS = 8


def loaded_application() -> WSGIHandler:
    application = get_wsgi_application()
    # Otherwise each process would import every view during its first request.
    import_module(settings.ROOT_URLCONF)
    # A full collection that went through all the loaded code would stall a request.
    gc.freeze()
    return application
