"""Batch processor for the punched-card decks of Pinder's groundwater model."""

from typing import TYPE_CHECKING, Any

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.version import __version__

if TYPE_CHECKING:
    from pinder.api import RoundingWarning, build, punch, read, read_all, run

__all__ = ["DeckError", "Diagnostic", "RoundingWarning", "__version__", "build", "punch", "read", "read_all", "run"]


def __getattr__(name: str) -> Any:
    """Load NumPy and the rest on first use, so that `pinder --help` is quick."""
    if name in __all__:
        from pinder import api

        return getattr(api, name)
    raise AttributeError(f"module 'pinder' has no attribute {name!r}")
