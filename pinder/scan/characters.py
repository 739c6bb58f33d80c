"""What is known of characters, whatever the type."""

NUMERIC = "0123456789.-+E"
POINTS = ".,"
SMALL = ".,-=:;*+_"  # those that may be under half a capital's height, as a speck is
SAME_IN_BOTH_CASES = "COSUVWXZ"
# In many a printer's type these cannot be told apart by shape. The first of each is its reading within a number.
FAMILIES = ("0OoÓó", "1lI|Í", ".,")


def in_number(symbol: str) -> str:
    return next((family[0] for family in FAMILIES if symbol in family), symbol)


def look_alike(first: str, second: str) -> bool:
    return in_number(first) == in_number(second)
