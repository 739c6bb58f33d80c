"""Checking a rerun: against an old printout, the converged equations, and MODFLOW."""
