"""Pumping a well with compressed air, after appendix A of a USAID manual of 1994.

This is the smallest kind of deck, and the one to copy for a new kind:

design    the formulas, which know nothing of cards
job       what `pinder.jobs` calls: `GRAMMAR` declares the cards, `build` checks them, and `run` computes
figures   the finished numbers, in both systems of units
result    how they are shown, with the wording in templates/airlift
"""
