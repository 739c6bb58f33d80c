"""The pages of a TIFF, PNG or JPEG file, in grey."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial, reduce
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageOps, UnidentifiedImageError

from pinder.cards.diagnostics import DeckError, over_limit, refusal
from pinder.messages import msg, with_cause
from pinder.scan.document import Page
from pinder.scan.sources import MOST_PIXELS, check_pixels

_MOST_FRAMES = 5000
_SUBFILE_TYPE = 254  # a TIFF tag, whose lowest bit marks a thumbnail
_ORIENTATION = 0x0112  # an Exif tag
_ON_ITS_SIDE = (5, 6, 7, 8)
_PALENESS = np.interp(np.arange(256), [100, 160], [0, 255]).astype(int).tolist()


class PictureFile:
    """It is opened afresh for each page, so that a folder of hundreds holds neither files nor memory."""

    def __init__(self, source: bytes | Path, file: str) -> None:
        self._source = source
        self._file = file
        with self._opened() as image:
            if image.format == "TIFF":
                self._frames = list(self._tiff_frames(image))
            else:
                self._frames = [(0, _square_size(image))]

    def __len__(self) -> int:
        return len(self._frames)

    def page(self, index: int, number: int) -> Page:
        """The file's page at `index`, as page `number` of the document."""
        frame, size = self._frames[index]
        check_pixels(*size, number, self._file)
        return Page(number, partial(self._draw, frame))

    def _tiff_frames(self, image: Image.Image) -> Iterator[tuple[int, tuple[int, int]]]:
        for frame in range(_MOST_FRAMES + 1):
            try:
                image.seek(frame)
            except EOFError:
                return
            if frame == 0 or not image.getexif().get(_SUBFILE_TYPE, 0) & 1:
                yield frame, _square_size(image)
        raise over_limit(msg("the file holds more than {most:,} pictures", most=_MOST_FRAMES), self._file)

    def _draw(self, frame: int) -> np.ndarray:
        with self._opened() as image:
            image.seek(frame)
            across, down = _stretch(image)
            if image.getexif().get(_ORIENTATION) in _ON_ITS_SIDE:
                across, down = down, across
            grey = grey_of(ImageOps.exif_transpose(image))
        return np.array(grey.resize((round(grey.width * across), round(grey.height * down))))

    @contextmanager
    def _opened(self) -> Iterator[Image.Image]:
        source = io.BytesIO(self._source) if isinstance(self._source, bytes) else self._source
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                with Image.open(source, formats=("TIFF", "PNG", "JPEG")) as image:
                    yield image
        except Image.DecompressionBombError:
            message = msg("the picture is over the limit of {most} million pixels", most=MOST_PIXELS // 10**6)
            raise over_limit(message, self._file) from None
        except (DeckError, MemoryError):
            raise
        except UnidentifiedImageError:
            raise refusal(msg("the picture is damaged or cut short"), self._file) from None
        except Exception as error:  # Pillow's decoders raise errors of many kinds
            message = with_cause(msg("the picture is damaged or cut short"), error)
            raise refusal(message, self._file) from None


def grey_of(image: Image.Image) -> Image.Image:
    """Pale colours, such as green bars and rules, fade into the paper. Dark ones stay, since a ribbon may be blue."""
    if image.mode.startswith(("I", "F")):
        shades = np.nan_to_num(np.asarray(image, np.float32)).clip(0)
        lightest = shades.max() or 1
        return Image.fromarray((shades * (255 / lightest)).round().astype(np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode in ("1", "L"):
        return image.convert("L")
    colour = image.convert("RGB")
    brightness = colour.convert("L")
    lightest_channel = reduce(ImageChops.lighter, colour.split())
    return Image.composite(lightest_channel, brightness, brightness.point(_PALENESS))


def _stretch(image: Image.Image) -> tuple[float, float]:
    """What makes the pixels square: a fax has half as many down as across."""
    resolution = image.info.get("dpi") or image.info.get("resolution") or (1, 1)
    across, down = map(float, resolution)
    if not (across > 0 and down > 0 and 1.02 < max(across / down, down / across) < 4.5):
        return 1.0, 1.0
    return max(1.0, down / across), max(1.0, across / down)


def _square_size(image: Image.Image) -> tuple[int, int]:
    across, down = _stretch(image)
    return round(image.width * across), round(image.height * down)
