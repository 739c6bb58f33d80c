"""Pumping policies and reserves on a flow deck, after Cabrera (1980), chapters III, IV and VI."""
