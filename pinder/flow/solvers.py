"""The registry of solvers. Each is named here and imported only when it runs."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from pinder.cards.diagnostics import refusal, suggestion
from pinder.messages import msg

if TYPE_CHECKING:
    from pinder.flow.numerics.solver import SolverType

SOLVERS = {
    "iadi": "pinder.flow.numerics.iadi:Iadi",
    "direct": "pinder.flow.numerics.direct:Direct",
    "adi": "pinder.flow.numerics.adi:Adi",
}


def solver_type(name: str) -> "SolverType":
    """Raises DeckError if there is no such solver."""
    if name not in SOLVERS:
        raise refusal(msg("no such solver: {name}", name=name), hint=suggestion(str(name), SOLVERS))
    return resolve_name(SOLVERS[name])
