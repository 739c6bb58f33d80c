"""Connected patches of ink, and what their sizes tell of the print."""

from dataclasses import dataclass

import cv2
import numpy as np

_SAME_SIZE = 0.12


@dataclass(frozen=True, eq=False)
class Blobs:
    """One entry a patch. `labels` gives each pixel its patch's index plus one, and 0 on paper."""

    labels: np.ndarray
    left: np.ndarray
    top: np.ndarray
    width: np.ndarray
    height: np.ndarray
    area: np.ndarray

    @property
    def x(self) -> np.ndarray:
        """Of the middle of each patch's box, as is `y`."""
        return self.left + (self.width - 1) / 2

    @property
    def y(self) -> np.ndarray:
        return self.top + (self.height - 1) / 2

    def mask(self, chosen: np.ndarray) -> np.ndarray:
        """The pixels of the chosen patches."""
        return np.concatenate([[False], chosen])[self.labels]


def find_blobs(is_ink: np.ndarray) -> Blobs:
    """Pixels that touch at a corner belong to one patch."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(is_ink.view(np.uint8), connectivity=8)
    return Blobs(labels, *stats[1:].T)


def commonest_size(sizes: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """The size that carries most weight, and the share of the weight that lies near it."""
    if not sizes.size:
        return 0.0, 0.0
    weight_of = np.bincount(sizes, weights)
    candidates = np.flatnonzero(weight_of)
    slack = np.maximum(_SAME_SIZE * candidates[:, np.newaxis], 1)
    is_near = np.abs(candidates - candidates[:, np.newaxis]) <= slack
    heaviest = (is_near @ weight_of[candidates]).argmax()
    near = candidates[is_near[heaviest]]
    size = np.average(near, weights=weight_of[near])
    share = weight_of[near].sum() / weights.sum()
    return float(size), float(share)
