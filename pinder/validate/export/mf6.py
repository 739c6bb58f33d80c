from pathlib import Path
from typing import Any

from pinder.dialects.job import problem_of
from pinder.export import mf6
from pinder.export.mf6 import BUDGET_FILE, HEAD_FILE, MODEL_NAME, NAME_FILE
from pinder.flow.any_deck import AnyFlowDeck

__all__ = ["BUDGET_FILE", "HEAD_FILE", "MODEL_NAME", "NAME_FILE", "build_simulation"]


def build_simulation(deck: AnyFlowDeck, folder: Path) -> Any:
    """`pinder.export.mf6.build_simulation`, from a deck instead of its problem."""
    return mf6.build_simulation(problem_of(deck), folder)
