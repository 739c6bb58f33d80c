"""The flow equations and their solvers, in physical quantities."""
