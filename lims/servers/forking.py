"""Gunicorn: several processes, forked from one that has already loaded the application."""

from importlib import import_module
from socket import socket
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.core.wsgi import get_wsgi_application
from django.db import connections
from gunicorn.app.base import BaseApplication

from lims.servers import THREADS


class Gunicorn(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIHandler:
        application = get_wsgi_application()
        # Otherwise each process would import every view during its first request.
        import_module(settings.ROOT_URLCONF)
        return application


def serve(listener: socket, processes: int) -> None:
    # A connection that crossed the fork would be shared by every process.
    connections.close_all()
    Gunicorn(
        bind=f"fd://{listener.detach()}",
        workers=processes,
        worker_class="gthread",
        threads=THREADS,
        preload_app=True,
        secure_scheme_headers={},
        control_socket_disable=True,
        loglevel="warning",
    ).run()
