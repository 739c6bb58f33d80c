"""A rerun beside an old printout."""
