"""The types of decks and results whose kind is known only once the file is read.

To a type checker, each has the typed members of a flow deck or result, and any other member is `Any`.
Narrow one with `isinstance` for a strict check.
"""

from typing import TYPE_CHECKING, Any

from pinder.printing.result import Result

if TYPE_CHECKING:
    import pandas as pd

    from pinder.flow.deck import FlowDeck
    from pinder.flow.pinder_result import PinderResult

    class AnyDeck(FlowDeck):
        def __getattr__(self, name: str) -> Any: ...

    class AnyResult(PinderResult):
        frame: pd.DataFrame

        def __getattr__(self, name: str) -> Any: ...

else:
    from pinder.jobs import Deck as AnyDeck

    AnyResult = Result

__all__ = ["AnyDeck", "AnyResult"]
