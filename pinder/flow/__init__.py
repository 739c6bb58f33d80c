"""The Pinder flow model: its cards, its equations and its listing."""
