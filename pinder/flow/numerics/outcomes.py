"""How a simulation can end, and what can happen on the way."""

COMPLETED = "completed"
NOT_CONVERGED = "not-converged"
WELL_DRY = "well-dry"

DIVERGED = "diverged"
OVERSHOT = "overshot"
WELL_SHUT = "well-shut"
NODE_DRY = "node-dry"
LOOSE = "loose"
LONG_STEP = "long-step"
NODE_EMPTIED = "node-emptied"
