"""Conductivity from constant-head tests in an unlined hole, after Gámez (1984), V.2 and annex 1."""
