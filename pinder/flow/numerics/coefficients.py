"""Indices into the stack of coefficient arrays that the solvers and the balance share.

The compiled kernels hold these numbers, and Numba's cache notices changes only in kernels.py: touch it too.
"""

ACROSS = 0  # times the saturated thickness, the conductance of half a cell along a row
DOWN = 1  # the same along a column
BASE = 2
TOP = 3
YIELD = 4  # the volume that a node releases for a unit fall of head below its top
CONFINED_STORAGE = 5  # the same above its top
LEAKANCE = 6
SUPPLY = 7  # a node gains SUPPLY − LEAKANCE × head
BED_SUPPLY = 8  # of that gain, BED_SUPPLY − LEAKANCE × head comes through the confining bed
COUNT = 9
