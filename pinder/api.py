"""The functions that `import pinder` offers."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pinder import jobs
from pinder.cards.intake import read_bytes, take_in
from pinder.cards.options import Options, Progress

Settings = Mapping[str, object] | None


def read(
    path: str | os.PathLike[str], *, dialect: str | None = None, conventions: Settings = None, cards: Settings = None
) -> Any:
    """Read and check a deck of any kind. Raises DeckError with everything that is wrong with it.

    `conventions` and `cards` are `--set` and `--card`: `{"step-growth": 1.5}`, `{"TMAX": 4000}`.
    """
    source = Path(path)
    options = Options(dialect, conventions or {}, cards or {})
    return jobs.read_deck(take_in(read_bytes(source), str(source), source), options)


def run(
    deck: str | os.PathLike[str] | jobs.Deck,
    *,
    dialect: str | None = None,
    conventions: Settings = None,
    cards: Settings = None,
    solver: str = "iadi",
    progress: Progress | None = None,
) -> Any:
    """Run a deck, or the file that holds one. A run that stops early returns too: look at the result's `status`."""
    options = Options(dialect, conventions or {}, cards or {}, solver)
    if isinstance(deck, str | os.PathLike):
        return jobs.run_deck(read(deck, dialect=dialect, conventions=conventions, cards=cards), options, progress)
    return jobs.run_deck(jobs.revise_deck(deck, options), options, progress)
