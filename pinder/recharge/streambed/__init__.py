"""Infiltration from a stream into the aquifer below it, after Gámez (1984), IV.4."""
