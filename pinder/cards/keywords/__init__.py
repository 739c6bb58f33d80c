"""The keyword cards that all companion decks share."""
