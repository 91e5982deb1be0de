"""Pictures as cameras, microscopes and designers make them, on their way into a protocol."""

from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageCms

from lims.services.laboratory import change_laboratory
from protocols.pdf.pictures import printable_uri
from protocols.pdf.typesetting import typeset
from tests.protocols.documents import pdfa_faults, poppler

ORIENTATION, TURN_RIGHT = 0x0112, 6


def saved(picture, kind, **options):
    content = BytesIO()
    picture.save(content, kind, **options)
    return content.getvalue()


def grey(level, size=(30, 20)):
    return saved(Image.fromarray(np.full(size[::-1], level, np.uint16)), "PNG")


def plain(mode, colour, kind, **options):
    return saved(Image.new(mode, (30, 20), colour), kind, **options)


def profile(space):
    return ImageCms.ImageCmsProfile(ImageCms.createProfile(space)).tobytes()


def printed(content):
    return Image.open(BytesIO(b64decode(printable_uri(content).partition(",")[2])))


KINDS = {
    "16-bit grey": (grey(0x8000), (128, 128, 128)),
    "12 bits in 16": (grey(0x800), (128, 128, 128)),
    "CMYK": (plain("CMYK", (0, 255, 255, 0), "JPEG"), (255, 0, 0)),
    "transparent": (plain("RGBA", (0, 0, 0, 0), "PNG"), (255, 255, 255)),
    "half-transparent grey": (plain("LA", (0, 128), "PNG"), (127, 127, 127)),
    "transparent palette": (plain("P", 0, "PNG", transparency=0), (255, 255, 255)),
    "one bit": (plain("1", 0, "PNG"), (0, 0, 0)),
    "WebP": (plain("RGB", "blue", "WEBP", lossless=True), (0, 0, 255)),
    "with a profile": (plain("RGB", "red", "PNG", icc_profile=profile("sRGB")), (255, 0, 0)),
    "a wrong profile": (plain("L", 90, "JPEG", icc_profile=profile("LAB")), (90, 90, 90)),
    "a damaged profile": (plain("RGB", "red", "JPEG", icc_profile=b"damaged"), (255, 0, 0)),
    "damaged EXIF": (plain("RGB", "red", "JPEG", exif=b"Exif\0\0damaged"), (255, 0, 0)),
}


@pytest.mark.parametrize(("content", "colour"), KINDS.values(), ids=KINDS)
def test_a_picture_keeps_its_colour_in_eight_bit_rgb(content, colour):
    picture = printed(content)

    assert (picture.mode, picture.size) == ("RGB", (30, 20))
    assert picture.getpixel((15, 10)) == pytest.approx(colour, abs=3)


def test_a_phones_photo_is_turned_upright_and_made_smaller():
    photo, exif = Image.new("RGB", (4000, 2000), "white"), Image.Exif()
    photo.paste("black", (0, 0, 2000, 2000))
    exif[ORIENTATION] = TURN_RIGHT

    picture = printed(saved(photo, "JPEG", exif=exif))

    assert picture.size == (800, 1600)
    assert [picture.getpixel((400, y))[0] > 127 for y in (400, 1200)] == [False, True]


@pytest.mark.slow
def test_every_kind_of_picture_makes_valid_pdfa():
    pictures = "".join(f'<img src="{printable_uri(content)}">' for content, _ in KINDS.values())

    assert pdfa_faults(typeset(pictures, {}, [])) == []


@pytest.mark.slow
def test_a_micrograph_as_the_logo_is_printed_and_its_original_is_kept(finished, lab):
    original = grey(0x8000, (3072, 2048))
    laboratory = change_laboratory(lab.people["admin"], logo=SimpleUploadedFile("a.png", original))
    finished.submit()
    finished.sign()
    pdf = finished.protocol.file.read()

    colour_space, _, bits, _, interpolated = (
        poppler("pdfimages", pdf, "-list").split("\n")[2].split()[5:10]
    )
    assert (colour_space, bits, interpolated) == ("rgb", "8", "no")
    assert laboratory.logo.read() == original
    assert pdfa_faults(pdf) == []
