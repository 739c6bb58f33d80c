"""Fitting factors on a flow deck to observed heads."""
