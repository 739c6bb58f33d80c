"""Pictures of fixed-pitch print to text, column for column. This package knows nothing of groundwater."""
