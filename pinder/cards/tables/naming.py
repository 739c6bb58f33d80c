"""The headings that a column answers to."""

import re
from collections.abc import Callable, Iterable, Iterator

from pinder.cards.diagnostics import DeckError, refusal, suggestion
from pinder.cards.keywords.grammar import Item
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.words import plain
from pinder.messages import msg, one_of


def time_item(items: Iterable[Item]) -> Item | None:
    """The column that dates may stand in, if there is one."""
    return next((item for item in items if item.dated or item.name == "MONTH"), None)


def find_column(body: Body, wanted: str, option: str) -> int:
    """The place of the column that `option=wanted` names: by its heading, exactly or nearly, or by its number."""
    spelling = plain(wanted)
    strictest_first: tuple[Callable[[int], bool], ...] = (
        lambda place: body.heading(place).text == wanted,
        lambda place: body.heading(place).text.casefold() == wanted.casefold(),
        lambda place: wanted.lstrip("0") == str(place + 1),
        lambda place: spelling != "" and plain(body.heading(place).text) == spelling,
        lambda place: spelling in body.heading(place).names,
        lambda place: spelling in map(plain, re.split("[(),]", body.heading(place).text)),
        lambda place: body.heading(place).words[:1] == [spelling] and not wanted.isdigit(),
    )
    width = max(len(body.columns), len(body.headings))
    for matches in strictest_first:
        places = [place for place in range(width) if matches(place)]
        if len(places) == 1:
            return places[0]
        if places:
            choices = one_of(f"{option}={place + 1}" for place in places[:5])
            hint = msg("choose one by its number, as {choices}", choices=choices)
            raise refusal(msg('several columns are headed "{heading}"', heading=wanted), body.file, hint)
    raise _no_such_column(body, wanted, option)


def _no_such_column(body: Body, wanted: str, option: str) -> DeckError:
    if wanted.isdigit():
        message = msg("{option}={number}, but the table has {count} columns")
        return refusal(message.filled(option=option, number=wanted, count=len(body.columns)), body.file)
    if body.heading_texts:
        hint = suggestion(wanted, body.heading_texts)
    else:
        hint = msg("no headings were found; give the column's number, as {option}=2", option=option)
    message = msg('no column is headed "{heading}"; name the column for {option} with {option}=')
    return refusal(message.filled(heading=wanted, option=option), body.file, hint)


def usual_headings(item: Item) -> Iterator[str]:
    """The plain headings that a column answers to, the likeliest first."""
    yield plain(item.name)
    yield from map(plain, item.headings)
    if item.axis:
        yield from words.AXIS_WORDS[item.axis] + words.DEGREE_WORDS[item.axis]
    if item.dated:
        yield from words.TIME_WORDS + words.DATE_WORDS + words.CLOCK_WORDS
    if month := words.MONTH_NUMBERS.get(item.name.lower()):
        yield from (name for name, number in words.MONTH_NUMBERS.items() if number == month)
    if item.name == "YEAR":
        yield from words.YEAR_WORDS
    if item.name == "MONTH":
        yield from words.MONTH_WORDS + words.DATE_WORDS
