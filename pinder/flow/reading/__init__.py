"""From cards to a flow deck, or to what is wrong with them."""
