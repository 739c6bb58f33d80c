"""Columns that several of these decks have, with the headings that they answer to."""

from pinder.cards.keywords.grammar import NOT_NEGATIVE, POSITIVE, Item

MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
FLOW_HEADINGS = ("flow", "discharge", "caudal", "gasto", "q", "streamflow", "qdaily", "qobs", "descarga", "value")
RAIN_HEADINGS = ("rainfall", "lluvia", "precipitation", "precipitacion", "precip", "prcp", "pp", "p")

HYDROGRAPH = (
    Item("TIME", NOT_NEGATIVE, "hours", True, unit="h", dated=True),
    Item("DISCHARGE", NOT_NEGATIVE, "m³/s", True, unit="m3/s", headings=FLOW_HEADINGS, gaps=False),
)
HYDROGRAPH_GAP = Item("GAP", POSITIVE, "the most hours between rows that make no gap")
