"""A second opinion on worn characters: small networks, shown the document's own impressions with strokes lost and blotted."""

import warnings

import cv2
import numpy as np
from sklearn.neural_network import MLPClassifier

from pinder.scan.cells import CELL_HEIGHT, CELL_WIDTH

_EXAMPLES_OF_A_COMMON_SHAPE = 500
_EXAMPLES_OF_A_RARE_SHAPE = 60
_HIDDEN = 128
_NETWORKS = 2  # each errs in its own way
_SEVERITY = 1.5
_SHARE_SPECKED = 0.3
_PASSES = 12
_LEAST_CHANCE = 1e-4


class WearJudge:
    """`windows` are impressions, each moved onto its shape, and `shapes` says which that is, of `shape_count`."""

    def __init__(self, windows: np.ndarray, shapes: np.ndarray, shape_count: int) -> None:
        chance = np.random.default_rng(0)
        self._shape_count = shape_count
        self._networks = [
            MLPClassifier((_HIDDEN,), batch_size=200, learning_rate_init=3e-3, alpha=1e-3, random_state=seed)
            for seed in range(_NETWORKS)
        ]
        impressions = [np.flatnonzero(shapes == shape) for shape in np.unique(shapes)]
        every_shape = np.arange(max(shape_count, 3))  # with two classes the network would have one output
        for network in self._networks * _PASSES:
            chosen = np.concatenate([chance.choice(own, _example_count(len(own))) for own in impressions])
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # a batch larger than a tiny document
                network.partial_fit(_worn(windows[chosen], chance), shapes[chosen], classes=every_shape)

    def log_chances(self, windows: np.ndarray) -> np.ndarray:
        """By cell and shape."""
        chances = np.array([network.predict_proba(windows)[:, : self._shape_count] for network in self._networks])
        return np.log(np.maximum(chances, _LEAST_CHANCE)).mean(axis=0)


def _example_count(impressions: int) -> int:
    return int(np.clip(2 * impressions, _EXAMPLES_OF_A_RARE_SHAPE, _EXAMPLES_OF_A_COMMON_SHAPE))


def _worn(windows: np.ndarray, chance: np.random.Generator) -> np.ndarray:
    """Each moved by up to a pixel, made thinner or bolder, and with a smooth patch of its ink lost or gained, or a speck."""
    count = len(windows)
    pictures = windows.reshape(count, CELL_HEIGHT, CELL_WIDTH)
    for axis in (1, 2):
        shift = chance.uniform(-1, 1, (count, 1, 1)).astype(np.float32)
        moved = np.where(shift > 0, np.roll(pictures, 1, axis), np.roll(pictures, -1, axis))
        pictures = pictures + np.abs(shift) * (moved - pictures)
    coarse = chance.standard_normal((count * 6, 4), np.float32)
    patches = cv2.resize(coarse, (CELL_WIDTH, count * CELL_HEIGHT), interpolation=cv2.INTER_CUBIC)
    patches = patches.reshape(pictures.shape)
    severity = _SEVERITY * chance.random((count, 1, 1), np.float32) ** 2
    faded = pictures * np.clip(1 - severity * np.maximum(patches, 0), 0, 1)
    bolder = faded * (1 + severity * np.maximum(-patches, 0))
    floor = chance.uniform(-0.1, 0.3 * _SEVERITY, (count, 1, 1)).astype(np.float32).clip(0)
    worn = np.clip((bolder - floor) / (1 - floor), 0, 1)
    specked = chance.random(count) < _SHARE_SPECKED
    worn[specked] = np.maximum(worn[specked], _specks(int(specked.sum()), chance))
    return worn.reshape(count, -1)


def _specks(count: int, chance: np.random.Generator) -> np.ndarray:
    """A speck can close a 3 into an 8, so the networks must learn to look past one."""
    drawn = chance.uniform((0, 0, 1), (CELL_HEIGHT, CELL_WIDTH, 2.5), (count, 1, 1, 3))
    y, x, radius = np.moveaxis(drawn, -1, 0)
    distances = np.hypot(np.arange(CELL_HEIGHT)[:, np.newaxis] - y, np.arange(CELL_WIDTH) - x)
    return np.clip(radius + 0.5 - distances, 0, 1) * chance.uniform(0.5, 1, (count, 1, 1))
