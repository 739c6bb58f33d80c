"""Sizes past which a flow deck is refused, before memory is taken for it."""

MOST_NODES = 5_000_000
MOST_STEPS = 200_000
MOST_ITERATIONS = 1_000_000
MOST_ITERATION_PARAMETERS = 1_000
MOST_PRINTED_HEADS = 100_000_000
# Within these sizes no product in the equations overflows.
LARGEST_VALUE = 1e30
SMALLEST_VALUE = 1e-30
