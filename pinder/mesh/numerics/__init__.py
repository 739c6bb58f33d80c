"""Geometry and finite elements, on arrays in any consistent units."""
