"""Gunicorn: several processes, forked from one that has already loaded the application."""

from socket import socket
from typing import Any
from wsgiref.types import WSGIApplication

from django.db import connections
from gunicorn.app.base import BaseApplication

from lims.servers import THREADS, loaded_application
from lims.servers.chunked import measuring_chunked_bodies


class Gunicorn(BaseApplication):
    def __init__(self, **options: Any) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        return measuring_chunked_bodies(loaded_application())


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
