"""Columns that several of these decks have."""

from pinder.cards.keywords.grammar import NOT_NEGATIVE, Item

HYDROGRAPH = (Item("TIME", NOT_NEGATIVE, "hours", True), Item("DISCHARGE", NOT_NEGATIVE, "m³/s", True))
