"""Drawings that stand in for photos, and say so."""

from io import BytesIO
from random import Random

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw, ImageFont


def fracture() -> SimpleUploadedFile:
    picture = Image.new("L", (800, 600), 235)
    pen = ImageDraw.Draw(picture)
    pen.ellipse((180, 50, 620, 490), fill=150, outline=60, width=4)
    for radius in range(30, 200, 28):
        pen.arc((180 - radius, 270 - radius, 180 + radius, 270 + radius), -58, 58, fill=90, width=3)
    return _captioned(picture, "fracture.png")


def microstructure() -> SimpleUploadedFile:
    picture, random = Image.new("L", (800, 600), 190), Random(1274)
    pen = ImageDraw.Draw(picture)
    for _ in range(2500):
        x, y = random.randrange(800), random.randrange(500)
        needle = (x, y, x + random.randint(-22, 22), y + random.randint(-22, 22))
        pen.line(needle, fill=random.randint(60, 150), width=2)
    return _captioned(picture, "microstructure.png")


def certificate() -> SimpleUploadedFile:
    page = Image.new("L", (600, 300), 255)
    ImageDraw.Draw(page).text(
        (300, 150), "DEMO: not a real certificate", 0, ImageFont.load_default(30), "mm"
    )
    content = BytesIO()
    page.save(content, "PDF")
    return SimpleUploadedFile("mill-certificate.pdf", content.getvalue())


def _captioned(picture: Image.Image, name: str) -> SimpleUploadedFile:
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 505, 800, 600), fill=235)
    pen.text((400, 550), "DEMO: a drawing, not a photo", 40, ImageFont.load_default(34), "mm")
    content = BytesIO()
    picture.save(content, "PNG")
    return SimpleUploadedFile(name, content.getvalue())
