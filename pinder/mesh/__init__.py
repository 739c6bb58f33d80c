"""Flow on linear triangles, after San Román (1995), chapter 5 and annex 8."""
