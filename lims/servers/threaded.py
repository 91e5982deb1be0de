"""Waitress: one process, which needs nothing else to be installed."""

import signal
import sys
from socket import socket

from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from lims.servers import THREADS


def serve(listener: socket) -> None:
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        ident=None,
        clear_untrusted_proxy_headers=False,
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()
