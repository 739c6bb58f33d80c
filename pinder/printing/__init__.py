"""Templates, number formats, character maps and safe file writing. Never computes a result."""
