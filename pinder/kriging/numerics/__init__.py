"""The geostatistics, on plain arrays."""
