import io
import warnings

from PIL import Image, ImageOps

MOST_LOGO_BYTES = 5 * 2**20
_MOST_PIXELS = 25_000_000
_KEPT_SIZE = (1200, 600)


def read_logo(content: bytes) -> bytes:
    """A PNG of a size that suits a title page, with nothing else that the file held. Raises ValueError."""
    if len(content) > MOST_LOGO_BYTES:
        raise ValueError(f"A logo can have {MOST_LOGO_BYTES // 2**20} MB.")
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if picture.width * picture.height > _MOST_PIXELS:
            raise Image.DecompressionBombError
        logo = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise ValueError(f"A logo can have {_MOST_PIXELS // 10**6} million pixels.") from None
    except (OSError, SyntaxError):
        raise ValueError("A logo must be a PNG or JPEG picture.") from None
    logo.thumbnail(_KEPT_SIZE)
    output = io.BytesIO()
    logo.save(output, "PNG")
    return output.getvalue()


def fitted_size(png: bytes, width: float, height: float) -> tuple[float, float]:
    """The largest size in a box that keeps the picture's shape."""
    picture = Image.open(io.BytesIO(png))
    scale = min(width / picture.width, height / picture.height)
    return picture.width * scale, picture.height * scale
