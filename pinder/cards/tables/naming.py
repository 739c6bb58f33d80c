"""The headings that a column answers to."""

import re
from collections.abc import Callable, Iterator

from pinder.cards.diagnostics import refusal, suggestion
from pinder.cards.keywords.grammar import Item
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.words import plain


def find_column(body: Body, wanted: str, option: str) -> int:
    """The column with this heading, exactly or nearly, or else with this number."""
    tests: tuple[Callable[[int], bool], ...] = (
        lambda place: body.heading(place).text == wanted,
        lambda place: body.heading(place).text.casefold() == wanted.casefold(),
        lambda place: wanted.lstrip("0") == str(place + 1),
        lambda place: plain(body.heading(place).text) == plain(wanted) != "",
        lambda place: plain(wanted) in body.heading(place).names,
        lambda place: plain(wanted) in map(plain, re.split("[(),]", body.heading(place).text)),
        lambda place: body.heading(place).words[:1] == [plain(wanted)] and not wanted.isdigit(),
    )
    for test in tests:
        places = list(filter(test, range(max(len(body.columns), len(body.headings)))))
        if len(places) == 1:
            return places[0]
        if places:
            hint = f"choose one by its number, as {' or '.join(f'{option}={place + 1}' for place in places[:5])}"
            raise refusal(f'several columns are headed "{wanted}"', body.file, hint)
    if wanted.isdigit():
        raise refusal(f"{option}={wanted}, but the table has {len(body.columns)} columns", body.file)
    texts = [heading.text for heading in body.headings if heading.text]
    hint = suggestion(wanted, texts) if texts else f"no headings were found; give the column's number, as {option}=2"
    raise refusal(f'no column is headed "{wanted}"; name the column for {option} with {option}=', body.file, hint)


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
    yield from {"YEAR": words.DATE_PARTS[0], "MONTH": words.DATE_PARTS[1] + words.DATE_WORDS}.get(item.name, ())
