"""Matching a file's columns to the deck's by their headings, and by what they hold."""

from pinder.cards.diagnostics import refusal
from pinder.cards.keywords.grammar import Item
from pinder.cards.tables.choice import Choice
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.naming import usual_headings
from pinder.cards.tables.words import plain
from pinder.messages import msg


def take_by_heading(choice: Choice) -> None:
    """Columns under their own or a usual name; then required ones by a word of the heading, or by their unit."""
    for item in choice.waiting:
        _take_headed(choice, item, [plain(item.name)])
    for item in choice.waiting:
        _take_headed(choice, item, list(usual_headings(item)))

    for item in _required_numbers(choice):
        places = [place for place in _free_values(choice) if _holds_times(choice, item, place)]
        if places:
            choice.places[item.name] = places[0]
    for suits in (_is_main_reading, _has_usual_word, _has_telling_unit):
        for item in _required_numbers(choice):
            places = [place for place in _free_values(choice) if suits(choice, item, place)]
            if len(places) == 1:
                choice.places[item.name] = places[0]


def _required_numbers(choice: Choice) -> list[Item]:
    return [item for item in choice.waiting if item.required and item.is_numeric]


def _free_values(choice: Choice) -> list[int]:
    return [place for place in choice.free if choice.body.has_values(place)]


def _take_headed(choice: Choice, item: Item, names: list[str]) -> None:
    """The column under the first of these plain names that the file has."""
    body = choice.body
    for name in names:
        places = [place for place in choice.free if name in body.heading(place).names]
        if item.is_numeric and name != plain(item.name):
            places = [place for place in places if body.has_values(place)]
        exact = [place for place in places if body.heading(place).text == item.name]
        best = exact or places
        if len(best) > 1:
            message = msg('several columns are headed "{heading}"', heading=body.heading(places[0]).text)
            hint = msg("choose one by its heading or number, as {name}={number}", name=item.name, number=places[0] + 1)
            raise refusal(message, body.file, hint)
        if best:
            choice.places[item.name] = best[0]
            return


def _holds_times(choice: Choice, item: Item, place: int) -> bool:
    return item.dated and (bool(choice.body.form(place)) or choice.body.holds_dates(place))


def _is_main_reading(choice: Choice, item: Item, place: int) -> bool:
    return place == choice.body.main and not item.dated and not item.axis


def _has_usual_word(choice: Choice, item: Item, place: int) -> bool:
    """Whether a word of the heading is one of the item's, and its unit is not that of another quantity."""
    heading = choice.body.heading(place)
    usual = {name for name in usual_headings(item) if len(name) > 2 or item.axis}
    if usual.isdisjoint(heading.words):
        return False
    file_unit = unit_of(heading.unit)
    deck_unit = unit_of(choice.units[item.name])
    return file_unit is None or deck_unit is None or file_unit.length == deck_unit.length


def _has_telling_unit(choice: Choice, item: Item, place: int) -> bool:
    """Whether this item is the only one left that the heading's unit suits."""
    heading = choice.body.heading(place)
    file_unit = unit_of(heading.unit or heading.likely_unit)
    if file_unit is None:
        return False
    suited = []
    for candidate in choice.waiting:
        deck_unit = unit_of(choice.units[candidate.name])
        if deck_unit and (deck_unit.length, deck_unit.time) == (file_unit.length, file_unit.time):
            suited.append(candidate.name)
    return suited == [item.name]
