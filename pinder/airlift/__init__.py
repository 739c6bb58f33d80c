"""Pumping a well with compressed air, after appendix A of a USAID manual of 1994."""
