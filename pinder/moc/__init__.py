"""The flow part of the USGS method-of-characteristics model (Konikow and Bredehoeft 1978, revised in 1988)."""
