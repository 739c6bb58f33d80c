"""From cards in either format to a MocDeck."""
