"""What is known of characters, whatever the type."""

NUMERIC = "0123456789.-+E"
POINTS = ".,"
SMALL = ".,-=:;*+_"  # those that may be under half a capital's height, as a speck is
SAME_IN_BOTH_CASES = "COSUVWXZ"
# In many a printer's type these cannot be told apart by shape. The first of each is its reading within a number.
FAMILIES = ("0OoÓó", "1lI|Í", ".,")


def in_number(symbol: str) -> str:
    """How a symbol reads within a number: O as 0, and l as 1."""
    return next((family[0] for family in FAMILIES if symbol in family), symbol)


def look_alike(first: str, second: str) -> bool:
    """Whether two symbols are the same, or of one of the FAMILIES."""
    return in_number(first) == in_number(second)
