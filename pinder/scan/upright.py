"""Turning a page level, and scaling it so that its letters have a standard height."""

from dataclasses import dataclass

import cv2
import numpy as np

from pinder.scan.blobs import Blobs, commonest_size, find_blobs

LETTER_HEIGHT = 20
_LEAST_LETTER = 6  # pixels, as scanned
_LEAST_LETTER_SHARE = 1 / 330  # of the page's long side; below it the patches are a matrix printer's dots
_MOST_SKEW = 8.0  # degrees
_MARGIN = 5 * LETTER_HEIGHT
_MOST_WORKING_PIXELS = 40_000_000


@dataclass(frozen=True)
class Pose:
    """How the print lies on a picture: anticlockwise quarter turns that set it upright, and its letters' height."""

    quarter_turns: int
    letter_height: float


@dataclass(frozen=True, eq=False)
class Levelled:
    """`to_picture` is the affine matrix from `ink` back to the picture. `paper` is the picture's box within `ink`."""

    ink: np.ndarray
    to_picture: np.ndarray
    paper: tuple[float, float, float, float]


def letter_blobs(ink: np.ndarray, strength: float) -> Blobs:
    """With the dots of a matrix printer, or the pieces of broken letters, joined up."""
    smooth = cv2.blur(ink, (2, 2))
    for gap in (1, 3, 5, 7):
        joined = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((gap, gap), np.uint8))
        blobs = find_blobs(joined > 0.4 * strength)
        sizes = np.maximum(blobs.width, blobs.height)
        fits = sizes < max(ink.shape) / 8
        usual, _ = commonest_size(sizes[fits], np.minimum(blobs.area, sizes**2 / 3)[fits])
        if usual >= max(_LEAST_LETTER, _LEAST_LETTER_SHARE * max(ink.shape)):
            break
    return blobs


def likely_poses(blobs: Blobs) -> list[Pose]:
    """Upright or on its side, the likelier first. Letters share their height, and are taller than they are wide."""
    shorter = np.minimum(blobs.width, blobs.height)
    longer = np.maximum(blobs.width, blobs.height)
    is_letter = (shorter >= 2) & (longer >= _LEAST_LETTER) & (shorter < max(blobs.labels.shape) / 12)
    if not is_letter.any():
        return []
    weights = np.sqrt(blobs.area[is_letter])
    tallness = np.average(np.sign(blobs.height - blobs.width)[is_letter], weights=weights)
    height, height_share = commonest_size(blobs.height[is_letter], weights)
    width, width_share = commonest_size(blobs.width[is_letter], weights)
    poses = [Pose(0, height), Pose(1, width)]
    if height_share - width_share + 0.3 * tallness < 0:
        poses.reverse()
    return [pose for pose in poses if pose.letter_height >= _LEAST_LETTER]


def levelled(ink: np.ndarray, blobs: Blobs, pose: Pose) -> Levelled | None:
    """None if no patch is of the letters' height."""
    heights = blobs.width if pose.quarter_turns % 2 else blobs.height
    is_letter = np.abs(heights / pose.letter_height - 1) < 0.25
    if not is_letter.any():
        return None
    centres = np.column_stack([blobs.x, blobs.y])[is_letter]
    turn = 90 * pose.quarter_turns
    skew = _skew(centres @ _rotation(turn).T / pose.letter_height)
    scale = LETTER_HEIGHT / pose.letter_height
    linear = _rotation(turn + skew) * scale
    corners = np.array([[0, 0], [ink.shape[1], 0], [0, ink.shape[0]], ink.shape[::-1]]) @ linear.T
    printed = centres @ linear.T
    origin = np.maximum(printed.min(axis=0) - 4 * _MARGIN, corners.min(axis=0) - LETTER_HEIGHT)
    size = np.minimum(printed.max(axis=0) + 4 * _MARGIN, corners.max(axis=0) + LETTER_HEIGHT) - origin
    if size.prod() > _MOST_WORKING_PIXELS or size.max() >= 2**15 - 1:
        return None
    matrix = np.column_stack([linear, -origin])
    smooth = cv2.GaussianBlur(ink, (0, 0), 0.35 / scale) if scale < 0.8 else ink
    interpolation = cv2.INTER_CUBIC if scale > 1 else cv2.INTER_LINEAR
    turned = cv2.warpAffine(smooth, matrix, tuple(size.astype(int)), flags=interpolation)
    middle = corners.mean(axis=0) - origin
    half = np.abs(np.array(ink.shape[::-1]) @ _rotation(turn).T) * scale / 2
    left, top = middle - half
    right, bottom = middle + half
    return Levelled(turned, cv2.invertAffineTransform(matrix), (left, top, right, bottom))


def _rotation(degrees: float) -> np.ndarray:
    return cv2.getRotationMatrix2D((0, 0), degrees, 1)[:, :2]


def _skew(centres: np.ndarray) -> float:
    """The angle at which the letters' centres, given in letter heights, gather best into lines."""

    def gathering(degrees: float, slot: float) -> float:
        heights = centres @ _rotation(degrees)[1]
        counts = np.bincount(((heights - heights.min()) / slot * 3).astype(int))
        return float((np.convolve(counts, [1, 2, 3, 2, 1]) ** 2).sum()) * (1 - 0.002 * abs(degrees))

    coarse = np.arange(-_MOST_SKEW, _MOST_SKEW + 0.01, 0.2)
    roughly = max(coarse, key=lambda degrees: gathering(degrees, 0.4))
    fine = roughly + np.arange(-0.2, 0.21, 0.02)
    return float(max(fine, key=lambda degrees: gathering(degrees, 0.15)))
