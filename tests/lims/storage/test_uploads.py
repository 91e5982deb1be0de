import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from lims.backup.files import stored
from lims.forms.common import AttachmentForm
from lims.models import StoredFile
from lims.services.files import attach
from lims.services.uploads import content_type_of

HTML = b"<!doctype html><script>alert(1)</script>"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'


@pytest.fixture
def url_of(lab, technician):
    def store(upload):
        (attachment,) = attach(technician, lab.equipment["press"], files=[upload])
        return attachment.file.get_absolute_url()

    return store


@pytest.mark.parametrize(
    ("name", "content", "claimed"),
    [
        ("page.html", HTML, "text/html"),
        ("drawing.svg", SVG, "image/svg+xml"),
        ("photo.png", HTML, "image/png"),
    ],
)
def test_markup_is_only_ever_a_download(client_of, url_of, name, content, claimed):
    response = client_of("auditor").get(url_of(SimpleUploadedFile(name, content, claimed)))
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == f'attachment; filename="{name}"'
    assert response["X-Content-Type-Options"] == "nosniff"
    assert response.getvalue() == content


def test_a_picture_is_shown_as_a_picture_whatever_its_name(client_of, url_of, picture):
    response = client_of("auditor").get(url_of(picture("ж.html")))
    assert response["Content-Type"] == "image/png"
    assert response["Content-Disposition"] == "inline; filename*=utf-8''%D0%B6.html"
    assert "private" in response["Cache-Control"]
    assert response.getvalue() == picture().read()


@pytest.mark.parametrize("image_format", ["PNG", "JPEG", "WEBP"])
def test_only_a_whole_picture_counts_as_one(picture, image_format):
    content = picture(image_format=image_format).read()
    assert content_type_of(content) == f"image/{image_format.lower()}"
    assert content_type_of(content[:24] + HTML) == "application/octet-stream"


def test_an_upload_is_written_before_the_lock_and_kept_only_if_it_is_recorded(
    lab, technician, url_of, picture, monkeypatch
):
    save, depths, outside = default_storage.save, [], len(connection.atomic_blocks)

    def noting(*args):
        depths.append(len(connection.atomic_blocks))
        return save(*args)

    monkeypatch.setattr(default_storage, "save", noting)
    before = set(stored())
    assert url_of(picture()) == url_of(picture())
    assert depths == [outside, outside]
    assert set(stored()) - before == {StoredFile.objects.latest("pk").path}


def test_no_file_is_served_without_signing_in(client, url_of, picture):
    url = url_of(picture())
    assert client.get(url).url == f"{reverse('lims:sign_in')}?next={url}"


@pytest.mark.parametrize(
    ("size", "is_taken"), [(0, False), (25 * 2**20, True), (25 * 2**20 + 1, False)]
)
def test_each_upload_must_have_something_in_it_and_at_most_25_mb(picture, size, is_taken):
    files = {"files": [picture(), SimpleUploadedFile("scan.tif", bytes(size))]}
    assert AttachmentForm({}, files).is_valid() is is_taken
