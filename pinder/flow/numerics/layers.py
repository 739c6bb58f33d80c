"""Indices into the stack of coefficient arrays that the solvers and the balance share.

ACROSS and DOWN, times the saturated thickness, are the conductances of half a cell along a row and along a column.
Storage and leakage are for a node's whole area. A node gains SUPPLY − LEAKANCE × head, of which BED_SUPPLY − LEAKANCE ×
head comes through the confining bed. FREE is 1 where the head is solved for.
"""

# The compiled kernels hold these numbers, and Numba's cache notices changes only in kernels.py: touch it too.
ACROSS, DOWN, BASE, TOP, YIELD, CONFINED_STORAGE, LEAKANCE, SUPPLY, FREE, BED_SUPPLY = range(10)
LAYER_COUNT = 10
