"""Charts, photographs and the logo, as pictures that Word can show."""

import io
import re

import font_roboto
import resvg_py
from PIL import Image

from ...errors import InputError

_ZOOM = 1.75  # some 190 dots an inch, at the size at which a chart is printed
_LOGO_PIXELS = 200  # high
_BEYOND_THE_FONT = re.compile("[\u0530-\u1dff\u2300-\U0010ffff]")  # Roboto has Latin, Greek and Cyrillic


def chart_png(svg: str, stylesheet: str) -> bytes:
    """In a font that is installed with us, so that a server with none draws the same labels."""
    return resvg_py.svg_to_bytes(
        svg_string=svg.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1),
        style_sheet=stylesheet,
        zoom=_ZOOM,
        background="white",
        font_family="Roboto",
        font_files=[font_roboto.font_files["Roboto"]],
        skip_system_fonts=not _BEYOND_THE_FONT.search(svg),
    )


def as_png(picture: bytes, is_svg: bool) -> bytes:
    """Of any kind that a logo may be."""
    try:
        if is_svg:
            return resvg_py.svg_to_bytes(svg_string=picture.decode("utf-8-sig"), height=_LOGO_PIXELS)
        saved = io.BytesIO()
        Image.open(io.BytesIO(picture)).convert("RGBA").save(saved, "PNG")
    except (OSError, ValueError, Image.DecompressionBombError):
        raise InputError("the logo cannot be drawn in a Word document. Save it as a PNG file.") from None
    return saved.getvalue()
