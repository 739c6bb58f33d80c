"""Groundwater renewal from the base flow of a stream, after Ortiz Vásquez."""
