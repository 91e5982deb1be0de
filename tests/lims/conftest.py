from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image


@pytest.fixture
def picture():
    def upload(name="photo.png", image_format="PNG"):
        content = BytesIO()
        Image.new("RGB", (4, 4)).save(content, image_format)
        return SimpleUploadedFile(name, content.getvalue())

    return upload
