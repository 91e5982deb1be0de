"""Waitress: one process, which needs nothing else to be installed."""

import signal
import sys
from socket import socket

from waitress.server import create_server

from lims.servers import THREADS, loaded_application


def serve(listener: socket) -> None:
    server = create_server(
        loaded_application(),
        sockets=[listener],
        threads=THREADS,
        ident=None,
        clear_untrusted_proxy_headers=False,
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()
