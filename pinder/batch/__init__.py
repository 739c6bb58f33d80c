"""Many decks at once: finding them, running them on workers, and keeping the record."""
