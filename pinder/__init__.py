"""Batch processor for the punched-card decks of Pinder's groundwater model."""

from importlib import import_module
from typing import TYPE_CHECKING

from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.version import __version__

__all__ = [
    "AnyDeck",
    "AnyResult",
    "CompanionDeck",
    "CompanionResult",
    "DeckError",
    "Diagnostic",
    "FlowDeck",
    "FlowResult",
    "MocDeck",
    "MocResult",
    "PinderResult",
    "Result",
    "RoundingWarning",
    "StaleFileWarning",
    "__version__",
    "build",
    "punch",
    "read",
    "read_all",
    "run",
]

# Where each name is defined, if not in `api`.
_MODULES = {
    "AnyDeck": "api_types",
    "AnyResult": "api_types",
    "CompanionDeck": "cards.keywords.script",
    "CompanionResult": "printing.companion",
    "FlowDeck": "flow.deck",
    "FlowResult": "flow.result",
    "MocDeck": "moc.deck",
    "MocResult": "moc.result",
    "PinderResult": "flow.pinder_result",
    "Result": "printing.result",
    "StaleFileWarning": "printing.files",
}

if TYPE_CHECKING:
    from pinder.api import RoundingWarning, build, punch, read, read_all, run
    from pinder.api_types import AnyDeck, AnyResult
    from pinder.cards.keywords.script import CompanionDeck
    from pinder.flow.deck import FlowDeck
    from pinder.flow.pinder_result import PinderResult
    from pinder.flow.result import FlowResult
    from pinder.moc.deck import MocDeck
    from pinder.moc.result import MocResult
    from pinder.printing.companion import CompanionResult
    from pinder.printing.files import StaleFileWarning
    from pinder.printing.result import Result
else:

    def __getattr__(name: str) -> object:
        """Load NumPy and the rest on first use, so that `pinder --help` is quick."""
        if name in __all__:
            module = _MODULES.get(name, "api")
            return getattr(import_module(f"pinder.{module}"), name)
        raise AttributeError(f"module 'pinder' has no attribute {name!r}")
