"""Holding the port from the first moment, while the database is still being prepared."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from select import select
from threading import Event, Thread

BACKLOG = 2048
POLL_S = 0.05
CLIENT_TIMEOUT_S = 1
NOT_READY = (
    "HTTP/1.1 503 Service Unavailable\r\n"
    "Content-Type: text/plain; charset=utf-8\r\nRefresh: 3\r\nConnection: close\r\n\r\n"
    "Ressora is starting…\nRessora запускается…\nRessora 正在启动…\n"
).encode()


def listen(host: str, port: int) -> socket.socket:
    """Bind and listen at once. Linux lets two sockets bind one port until one of them listens."""
    return socket.create_server(
        (host, port),
        family=socket.AF_INET6 if ":" in host else socket.AF_INET,
        backlog=BACKLOG,
        dualstack_ipv6=host == "::" and socket.has_dualstack_ipv6(),
    )


@contextmanager
def answering_not_ready(listener: socket.socket) -> Iterator[None]:
    """Answer 503 until the block ends, so that no browser or health check is left hanging."""
    ready = Event()

    def answer() -> None:
        while not ready.is_set():
            if select([listener], [], [], POLL_S)[0]:
                with suppress(OSError), listener.accept()[0] as client:
                    client.settimeout(CLIENT_TIMEOUT_S)
                    client.recv(2**16)
                    client.sendall(NOT_READY)

    thread = Thread(target=answer, name="starting", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ready.set()
        thread.join()
