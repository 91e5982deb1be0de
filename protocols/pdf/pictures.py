"""Converting any uploaded picture into one that PDF/A allows and that prints as it looks."""

from base64 import b64encode
from contextlib import suppress
from io import BytesIO

import numpy as np
from PIL import Image, ImageCms, ImageOps

# Enough for the width of an A4 page at 200 dpi.
LONGEST_SIDE_PX = 1600
JPEG_QUALITY = 90
# Microscope cameras often put 12-bit readings into a 16-bit file without scaling them.
GREY_DEPTHS_BITS = (8, 12, 16)


def printable_uri(content: bytes) -> str:
    """Return the picture as a data URI: 8-bit sRGB, upright, opaque and of bounded size."""
    with Image.open(BytesIO(content)) as original:
        # Drawings and logos keep their sharp edges as PNG. Photographs are far smaller as JPEG.
        kind = "png" if original.format == "PNG" else "jpeg"
        original.draft(None, (LONGEST_SIDE_PX, LONGEST_SIDE_PX))
        picture = _in_srgb(_in_eight_bits(_upright(original)), original.info.get("icc_profile"))
    picture.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    page = Image.new("RGB", picture.size, "white")
    page.paste(picture, mask=picture if picture.mode == "RGBA" else None)
    output = BytesIO()
    page.save(output, kind, quality=JPEG_QUALITY)
    return f"data:image/{kind};base64,{b64encode(output.getvalue()).decode()}"


def _upright(picture: Image.Image) -> Image.Image:
    # Damaged EXIF data must not stop a protocol.
    with suppress(OSError, SyntaxError, TypeError, ValueError):
        return ImageOps.exif_transpose(picture)
    return picture


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    """Scale 16-bit grey down. Pillow's own conversion makes every level above 255 white."""
    if not picture.mode.startswith("I"):
        return picture
    levels = np.asarray(picture)
    depth_bits = next(bits for bits in GREY_DEPTHS_BITS if int(levels.max()) < 2**bits)
    return Image.fromarray((levels >> (depth_bits - 8)).astype(np.uint8))


def _in_srgb(picture: Image.Image, profile: bytes | None) -> Image.Image:
    """Convert to RGB or RGBA, by the picture's own colour profile if it has a usable one."""
    mode = "RGBA" if picture.has_transparency_data else "RGB"
    if picture.mode not in ("L", "CMYK") or mode == "RGBA":
        picture = picture.convert(mode)
    if profile:
        with suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(picture, BytesIO(profile), srgb, outputMode=mode)
            picture = converted or picture
    return picture.convert(mode)
