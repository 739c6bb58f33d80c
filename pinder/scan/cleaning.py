"""From a grey picture to ink: 0 on paper of any shade, and about 1 on print however faint."""

import cv2
import numpy as np

_PAPER_WINDOW = 1 / 90  # of the page's long side: wider than any stroke, narrower than a green bar
_DARKEST_PAPER = 0.35  # of the usual paper; anything darker and wide is a blot or the scanner's lid
_FAINTEST_PRINT = 0.4  # of the page's strong print
_LEAST_CONTRAST = 0.12


def ink_of(picture: np.ndarray) -> np.ndarray:
    """How much darker each pixel is than the paper around it, from 0 to 255."""
    window = max(9, int(max(picture.shape) * _PAPER_WINDOW)) | 1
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
    for along, across in (((1, 5 * letter_height), (7, 1)), ((3 * letter_height, 1), (1, 7))):
        widened = cv2.dilate(ink, np.ones((3, 1) if along[0] == 1 else (1, 3), np.uint8))
        rules = cv2.morphologyEx(widened, cv2.MORPH_OPEN, np.ones(along, np.uint8)) > 0.3
        if rules.any():
            crossing = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(across, np.uint8))
            is_thick = cv2.morphologyEx(
                rules.view(np.uint8), cv2.MORPH_OPEN, np.ones(np.multiply(across, 1.3).astype(int), np.uint8)
            )
            ink = np.where(rules & (is_thick == 0), crossing, ink)
    return ink
