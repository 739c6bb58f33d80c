"""Monthly percolation by a Thornthwaite-Mather balance, in place of the model that Cabrera (1980) did not print."""
