"""Variograms and kriging, after San Román (1995), chapters 2 to 4."""
