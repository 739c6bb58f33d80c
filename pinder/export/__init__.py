"""A flow problem for other programs: the model for MODFLOW 6, and its heads as CSV and NetCDF."""
