"""The analyses. They see a test and a request, never a card."""
