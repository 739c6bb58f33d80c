"""Which of a file's columns is which of the deck's: as the card names them, else by heading, else in order."""

from collections.abc import Mapping, Sequence

from pinder.cards.diagnostics import refusal
from pinder.cards.keywords.grammar import Item
from pinder.cards.tables.body import Body
from pinder.cards.tables.by_heading import take_by_heading
from pinder.cards.tables.choice import Choice
from pinder.cards.tables.in_order import take_in_order
from pinder.cards.tables.naming import find_column, time_item
from pinder.cards.tables.time_columns import date_part_columns, partner_columns
from pinder.messages import msg


def choose_columns(
    body: Body,
    items: Sequence[Item],
    units: Mapping[str, str],
    headings: Mapping[str, str],
    date_headings: Sequence[str],
) -> tuple[dict[str, int], list[int]]:
    """The place of each item that the file holds, and the places that together give the time.

    `headings` are those that the card gives for its items, and `date_headings` those in its DATE=.
    """
    named = {name: find_column(body, heading, name) for name, heading in headings.items()}
    choice = Choice(body, items, units, places=named, is_any_named=bool(named))
    dates = [find_column(body, heading, "DATE") for heading in date_headings]
    timed = time_item(items)
    if timed is not None:
        time_places = _choose_with_time(choice, timed, dates)
        return choice.places, time_places
    if dates:
        raise refusal(msg("DATE= names a column of dates, but this table has no times"), body.file)
    take_by_heading(choice)
    take_in_order(choice)
    return choice.places, []


def _choose_with_time(choice: Choice, timed: Item, dates: list[int]) -> list[int]:
    """A time may fill several columns, which are kept from the other items. Returns their places."""
    body = choice.body
    date_parts = date_part_columns(body)
    if not dates and _parts_give_time(choice, timed, date_parts):
        dates = date_parts
    if dates:
        dates = _with_clock(body, dates, choice.places.setdefault(timed.name, dates[0]))
        choice.reserved.update(dates)

    take_by_heading(choice)
    if not dates and timed.name in choice.places:
        choice.reserved.update(partner_columns(body, choice.places[timed.name]))
    choice.reserved.update(date_parts)
    take_in_order(choice)

    if dates or timed.name not in choice.places:
        return dates
    return partner_columns(body, choice.places[timed.name])


def _parts_give_time(choice: Choice, timed: Item, date_parts: list[int]) -> bool:
    """Whether the columns headed year, month and so on are the table's time."""
    is_named_elsewhere = timed.name in choice.places and choice.places[timed.name] not in date_parts
    if is_named_elsewhere or not timed.dated:
        return False
    has_day = len(date_parts) > 2
    return has_day or bool(choice.body.main) or not choice.is_any_named


def _with_clock(body: Body, dates: list[int], time_place: int) -> list[int]:
    """The places of a date, then that of its clock time: the one named for the time, or else the next."""
    if time_place not in dates:
        return [*dates, time_place]
    if body.form(dates[-1] + 1) == "clock":
        return [*dates, dates[-1] + 1]
    return dates
