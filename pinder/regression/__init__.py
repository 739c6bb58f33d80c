"""Transmissivity of wells from their specific capacity or discharge, after San Román (1995), chapter 3."""
