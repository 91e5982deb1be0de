"""Requests sent in chunks. Gunicorn gives them no length, and Django then reads nothing."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

# The same as Waitress allows.
MAX_BODY_BYTES = 2**30
IN_MEMORY_BYTES = 2**20


def measuring_chunked_bodies(application: WSGIApplication) -> WSGIApplication:
    """Read a chunked body into a temporary file first, and give the application its length."""

    def measured(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        with SpooledTemporaryFile(IN_MEMORY_BYTES) as body:
            while chunk := environ["wsgi.input"].read(IN_MEMORY_BYTES):
                body.write(chunk)
                if body.tell() > MAX_BODY_BYTES:
                    start_response("413 Content Too Large", [("Content-Type", "text/plain")])
                    return [b"The request is larger than 1 GB."]
            whole = {"wsgi.input": body, "CONTENT_LENGTH": str(body.tell())}
            body.seek(0)
            return application(environ | whole, start_response)

    return measured
