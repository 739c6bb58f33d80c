"""How a simulation can end, and what can happen on the way."""

COMPLETED, NOT_CONVERGED, WELL_DRY = "completed", "not-converged", "well-dry"
DIVERGED, OVERSHOT, WELL_SHUT, NODE_DRY = "diverged", "overshot", "well-shut", "node-dry"
LOOSE = "loose"
LONG_STEP = "long-step"
NODE_EMPTIED = "node-emptied"
