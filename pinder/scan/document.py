"""What goes into the reader and what comes out. This file needs none of the extra's packages."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pinder.messages import EMPTY, Message

DOUBT = "?"


@dataclass(frozen=True, eq=False)
class Page:
    """`picture` draws it in grey, as bytes by row. A page that was never scanned has its `text` instead."""

    number: int
    picture: Callable[[], np.ndarray]
    text: list[str] | None = None


class Box(NamedTuple):
    """In pixels of the page's picture, as it was given."""

    left: int
    top: int
    right: int
    bottom: int


class DoubtfulCharacter(NamedTuple):
    """A `?` in a page's text. Line and column count from 1, and the likeliest reading comes first."""

    line: int
    column: int
    box: Box
    readings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Placing:
    """Where a page's text lies. `to_picture` is an affine matrix from a level frame, in which the rest is measured.

    `left` is the x of the middle of column 1, and `heights` has the y of the middle of each line.
    """

    to_picture: np.ndarray
    left: float
    pitch: float
    heights: np.ndarray
    spacing: float


@dataclass(frozen=True, eq=False)
class PageText:
    """The lines from a page's first printed one to its last. If it was `skipped`, that says why.

    `marks` are handwriting, blots and the like, which were left out. `room_above` and `room_below` are the paper's
    margins in lines: blank lines there cannot be seen.
    """

    number: int
    lines: list[str] = field(default_factory=list)
    doubts: list[DoubtfulCharacter] = field(default_factory=list)
    skipped: Message = EMPTY
    marks: list[Box] = field(default_factory=list)
    quarter_turns: int = 0
    room_above: float = 0.0
    room_below: float = 0.0
    placing: Placing | None = None
