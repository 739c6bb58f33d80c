"""How a run ended, as a summary says it."""

from pinder.flow.numerics.outcomes import COMPLETED, NOT_CONVERGED, WELL_DRY
from pinder.messages import msg

STATUS_WORDS = {COMPLETED: msg("completed"), NOT_CONVERGED: msg("not-converged"), WELL_DRY: msg("well-dry")}
