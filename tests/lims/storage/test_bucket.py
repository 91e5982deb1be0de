"""The S3 store, against a stand-in on loopback that is as strict as the older stores."""

from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from django.core.management import CommandError

from lims.services.files import read_intact, store_bytes
from lims.trail.writing import sole_writer
from tests.protocols.documents import command

pytestmark = pytest.mark.slow


class Store(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def answer(self, status, content=b""):
        if self.command in self.server.dropped:
            self.close_connection = True
            return
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        self.send_header("ETag", '"made-up"')
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else content)

    def do_PUT(self):
        content = self.rfile.read(int(self.headers["Content-Length"]))
        if "checksum" in str(self.headers).lower():
            self.answer(501)
        else:
            self.server.objects[self.path] = content
            self.answer(200)

    def do_GET(self):
        content = self.server.objects.get(self.path)
        self.answer(200 if content else 404, content or b"")

    do_HEAD = do_GET  # noqa: N815

    def log_message(self, *arguments):
        pass


@pytest.fixture
def store(lab, settings, monkeypatch):
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Store) as server:
        server.objects, server.dropped = {}, ()
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        options = {
            "bucket_name": "lab",
            "region_name": "here",
            "access_key": "a",
            "secret_key": "b",
        }
        options["endpoint_url"] = f"http://127.0.0.1:{server.server_port}"
        bucket = {"BACKEND": "lims.storage.bucket.BucketStorage", "OPTIONS": options}
        settings.STORAGES = settings.STORAGES | {"default": bucket}
        with sole_writer():
            server.file = store_bytes(None, "scan.bin", b"made up")
        yield server
        server.shutdown()


def test_a_store_that_refuses_the_newer_checksums_keeps_files(store):
    assert read_intact(store.file) == b"made up"
    assert command("audit", "verify")[0] == 0

    store.objects.clear()
    assert "is missing" in command("audit", "verify")[1]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("dropped", [("HEAD", "GET"), ("GET",)], ids=["away", "in mid-read"])
def test_a_store_that_is_away_is_named_in_plain_words(store, dropped, tmp_path):
    store.dropped = dropped

    status, output = command("audit", "verify")

    assert (status, "could not be checked. The file store does not answer" in output) == (1, True)
    with pytest.raises(CommandError, match=r"No backup was made\. The file store does not answer"):
        command("backup", tmp_path / "lab.zip")
    assert list(tmp_path.iterdir()) == []
