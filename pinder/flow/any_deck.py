"""What a flow deck of any dialect tells about itself."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.history import History
from pinder.messages import Message


class AnyFlowDeck(Protocol):
    """`pinder.dialects` turns one into its Problem, and runs it."""

    @property
    def kind(self) -> str: ...

    @property
    def dialect(self) -> str: ...

    @property
    def title(self) -> tuple[str, ...]: ...

    @property
    def description(self) -> Message: ...

    @property
    def shape(self) -> tuple[int, int]: ...

    @property
    def control(self) -> Mapping[str, float]: ...

    @property
    def arrays(self) -> Mapping[str, np.ndarray]: ...

    @property
    def cards(self) -> Cards | None:
        """None for a deck that was never read."""

    @property
    def history(self) -> History: ...

    @property
    def overridden(self) -> frozenset[str]: ...

    @property
    def reading_notes(self) -> tuple[Diagnostic, ...]: ...

    @property
    def file(self) -> str: ...

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]: ...

    @property
    def conventions_in_force(self) -> dict[str, Any]:
        """Those that bear on this dialect, by their names under `--set`."""

    @property
    def overrides(self) -> dict[str, Any]:
        """What `--card` gave."""
