"""From a grey picture to ink: 0 on paper of any shade, and about 1 on print however faint."""

import cv2
import numpy as np

_PAPER_WINDOW = 1 / 90  # of the page's long side: wider than any stroke, narrower than a green bar
_DARKEST_PAPER = 0.35  # of the usual paper; anything darker and wide is a blot or the scanner's lid
_FAINTEST_PRINT = 0.4  # of the page's strong print
_LEAST_CONTRAST = 0.12

_Size = tuple[int, int]  # rows and columns of pixels


def ink_of(picture: np.ndarray) -> np.ndarray:
    """How much darker each pixel is than the paper around it, from 0 to 255."""
    window = max(9, int(max(picture.shape) * _PAPER_WINDOW)) | 1  # odd, so that it has a middle
    smooth = cv2.blur(picture, (3, 3))
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((window, window), np.uint8))
    ink = 255 - cv2.divide(picture, np.maximum(paper, 1), scale=255)
    ink[paper < _DARKEST_PAPER * np.median(paper[::8, ::8])] = 255
    return cv2.subtract(ink, np.full_like(ink, np.median(ink[::8, ::8])))


def print_strength(ink: np.ndarray) -> float:
    """The darkness of strong print; 0 if the page has none."""
    smooth = cv2.blur(ink, (2, 2))
    threshold, _ = cv2.threshold(smooth, 0, 255, cv2.THRESH_OTSU)
    printed = smooth[smooth > max(threshold, 255 * _LEAST_CONTRAST)]
    return float(np.percentile(printed, 75)) if printed.size else 0.0


def evened(ink: np.ndarray, strength: float, letter_height: int) -> np.ndarray:
    """Ink from 0 to 1, with faint stretches of the ribbon brought up to the others."""
    smooth = cv2.GaussianBlur(ink, (0, 0), 0.5)
    peak = cv2.dilate(smooth, np.ones((letter_height + 1, letter_height + 1), np.uint8))
    peak = cv2.blur(peak, (letter_height // 2, letter_height // 2))
    grain = min(float(np.percentile(smooth[::5, ::5], 75)) * 3, 0.3 * _FAINTEST_PRINT * strength)
    reference = np.maximum(peak, np.float32(_FAINTEST_PRINT * strength)) - np.float32(grain)
    return np.clip((smooth - np.float32(grain)) / reference, 0, 1)


def without_rules(ink: np.ndarray, letter_height: int) -> np.ndarray:
    """Ruled lines are thin, and longer than any letter. Strokes that cross one are kept."""
    ink = _without_rules_along(ink, along=(1, 5 * letter_height), across=(7, 1), widening=(3, 1))
    return _without_rules_along(ink, along=(3 * letter_height, 1), across=(1, 7), widening=(1, 3))


def _without_rules_along(ink: np.ndarray, along: _Size, across: _Size, widening: _Size) -> np.ndarray:
    """`along` is the shortest rule, `across` the shortest stroke that crosses one, and `widening` allows for slant."""
    widened = cv2.dilate(ink, np.ones(widening, np.uint8))
    is_rule = _opened(widened, along) > 0.3
    if not is_rule.any():
        return ink
    crossing = _opened(ink, across)
    thickest = (int(1.3 * across[0]), int(1.3 * across[1]))
    is_thin = _opened(is_rule.view(np.uint8), thickest) == 0
    return np.where(is_rule & is_thin, crossing, ink)


def _opened(ink: np.ndarray, size: _Size) -> np.ndarray:
    """Only the ink into which a box of this size fits."""
    return cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(size, np.uint8))
