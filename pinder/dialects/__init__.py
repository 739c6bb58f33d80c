"""Flow decks of every dialect: which there are, telling them apart, and the one way from each to a result."""
