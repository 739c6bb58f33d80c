"""Which columns together give a row's time."""

from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import Duration


def date_part_columns(body: Body) -> list[int]:
    """Those headed year, month, and if they are there, day, hour and minute."""
    places = []
    for names in words.DATE_PARTS:
        headed = [place for place, heading in enumerate(body.headings) if words.plain(heading.text) in names]
        if not headed or body.form(headed[0]) or not body.sample(headed[0]):
            break
        places.append(headed[0])
    return places if len(places) > 1 else []


def partner_columns(body: Body, place: int) -> list[int]:
    """The columns that make a time with this one: its date and its clock, in that order."""
    dates = [other for other in range(len(body.columns)) if body.holds_dates(other)]
    if place in dates:
        return [place, place + 1] if holds_clock(body, place + 1, beside_date=True) else [place]
    if dates and holds_clock(body, place, beside_date=True) and not is_elapsed(body, place):
        nearest = min(dates, key=lambda date: abs(date - place + 0.5))  # of two as near, the one on the left
        return [nearest, place]
    return [place]


def holds_clock(body: Body, place: int, beside_date: bool = False) -> bool:
    """Whether a column has times such as 9:30 or 0930. Beside a date, elapsed times do not count."""
    if body.form(place) == "clock":
        return not (beside_date and is_elapsed(body, place))
    sample = [cell for cell in body.sample(place) if cell.isdigit()]
    if not body.is_mostly(place, r"\d{3,4}") or not all(map(_could_be_hhmm, sample)):
        return False
    heading = body.heading(place)
    if heading.names.intersection(words.CLOCK_WORDS) or "hhmm" in heading.text.lower():
        return True
    # With no such heading, only a leading zero tells a clock from a count of minutes.
    is_padded = all(len(cell) == 4 for cell in sample) and min(sample) < "1000"
    if heading.unit or not is_padded:
        return False
    if beside_date:
        return "time" in heading.words
    return "0100" <= sample[0] < "1000"


def _could_be_hhmm(digits: str) -> bool:
    return len(digits) <= 4 and int(digits[-2:]) < 60


def is_elapsed(body: Body, place: int) -> bool:
    """Whether its heading, or a workbook's format, says that a column holds lengths of time."""
    is_typed = any(isinstance(cell, Duration) for cell in body.sample(place))
    return is_typed or any(word in words.ELAPSED_WORDS for word in body.heading(place).words)
