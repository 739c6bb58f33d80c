"""Decks as things to edit: folders of TOML and CSV, arrays from Python, and either dialect."""
