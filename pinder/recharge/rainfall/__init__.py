"""Areal rain by Thiessen polygons, and the runoff from it, after Gámez (1984), II.1 and IV.2."""
