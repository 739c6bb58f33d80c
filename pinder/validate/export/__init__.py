"""The two import paths that version 0.1.0 documented. The export itself is `pinder.export`."""
