"""Matching by their order the columns that no heading has settled, where that cannot mislead."""

import math
from collections.abc import Iterable

from pinder.cards.diagnostics import DeckError, refusal
from pinder.cards.keywords.grammar import WHOLE_KINDS, Item
from pinder.cards.tables.choice import Choice
from pinder.cards.tables.words import INDEX_WORDS
from pinder.messages import joined, msg, plural

_INDEX_HEADINGS = ("", "#", "N", "N°", "Nº")


def take_in_order(choice: Choice) -> None:
    """Under headings, an optional column of numbers is never taken for its place alone."""
    if not choice.body.headings and not choice.is_any_named:
        _take_all(choice)
        return
    candidates = [place for place in choice.free if not _is_index(choice, place)]
    taken = _needed_columns(choice, candidates)
    if not choice.is_any_named:
        taken |= _only_label(choice, set(taken.values()))
    if taken and choice.body.headings:
        _note_taken(choice, taken)
    choice.places |= taken
    if choice.body.headings and not choice.is_any_named:
        _note_unread(choice, candidates)


def _needed_columns(choice: Choice, candidates: list[int]) -> dict[str, int]:
    """The place of each item that the table cannot do without. Raises DeckError if that would be a guess."""
    places = [place for place in candidates if choice.body.has_values(place)]
    is_in_order = not choice.is_any_named and _keeps_order(choice, candidates)
    needed = [item for item in choice.waiting if item.required]
    if is_in_order and not any(item.required for item in choice.items):
        numeric_items = [item for item in choice.waiting if item.is_numeric]
        needed = numeric_items[: len(places)]
    if not needed:
        return {}

    if len(places) < len(needed):
        # A column with few numbers or none will do, so that its faulty cells can be named.
        places = candidates if len(candidates) >= len(needed) else choice.free
    rest_are_optional = is_in_order and len(candidates) <= len(choice.waiting)
    if len(places) < len(needed) or (len(places) > len(needed) and not rest_are_optional):
        raise _ask_for_headings(choice, needed)
    return {item.name: place for item, place in zip(needed, places, strict=False)}


def _keeps_order(choice: Choice, candidates: list[int]) -> bool:
    """Whether the matched columns are in the deck's order and, if they are its first, also lead the table."""
    taken = [choice.places[item.name] for item in choice.items if item.name in choice.places]
    if taken != sorted(taken):
        return False
    are_first_items = all(item.name in choice.places for item in choice.items[: len(taken)])
    lead_the_table = max(taken, default=-1) < min(candidates, default=math.inf)
    return lead_the_table or not are_first_items


def _only_label(choice: Choice, taken: set[int]) -> dict[str, int]:
    """If the deck and the file each have one column of text left, they are the same."""
    body = choice.body
    places = [place for place in choice.free if place not in taken and not body.has_values(place)]
    names = [item.name for item in choice.waiting if not item.is_numeric]
    if len(places) == len(names) == 1 and body.sample(places[0]):
        return {names[0]: places[0]}
    return {}


def _ask_for_headings(choice: Choice, needed: list[Item]) -> DeckError:
    body = choice.body
    message = msg(
        "the table has {count} columns, and none is headed {name}", count=len(choice.filled), name=needed[-1].name
    )
    hint = msg("name those to read with {options}", options=_as_options(needed))
    if body.heading_texts:
        hint = joined("; ", [hint, msg("known: {names}", names=", ".join(body.heading_texts))])
    return refusal(message, body.file, hint)


def _note_taken(choice: Choice, taken: dict[str, int]) -> None:
    """Before they join `choice.places`, which then holds only the columns that were matched otherwise."""
    body = choice.body
    headings = {name: body.heading(place).quoted for name, place in taken.items()}
    if choice.places:
        message = plural(
            "no column is headed {names}, so it is read from one that was left over: {headings}",
            "no columns are headed {names}, so they are read in order from those left over: {headings}",
            len(headings),
            names=", ".join(headings),
            headings=joined(", ", headings.values()),
        )
    else:
        pairs = [msg("{name} from {heading}", name=name, heading=heading) for name, heading in headings.items()]
        message = msg("columns are taken in order: {pairs}", pairs=joined(", ", pairs))
    body.report("note", message)


def _note_unread(choice: Choice, candidates: list[int]) -> None:
    unread = [choice.body.heading(place).quoted for place in choice.free if place in candidates]
    if unread and choice.waiting:
        hint = msg("an optional column is read only by name: {options}", options=_as_options(choice.waiting))
        choice.body.report("note", msg("not read: {headings}", headings=joined(", ", unread[:10])), hint=hint)


def _as_options(items: Iterable[Item]) -> str:
    return " ".join(f"{item.name}=" for item in items)


def _take_all(choice: Choice) -> None:
    """A table with no headings must have the deck's columns, in the deck's order."""
    body = choice.body
    free_with_clock = choice.free
    if clock := body.clock_beside_date():
        choice.reserved.add(clock)
    free = choice.free
    waiting = choice.waiting
    if len(free) > len(waiting):
        message = msg("the table has {count} columns, but the deck takes {most}")
        hint = msg("give the numbers of those to read with {options}", options=_as_options(choice.items))
        raise refusal(message.filled(count=len(choice.filled), most=len(choice.items)), body.file, hint)
    has_spare = len(free) > sum(item.required for item in waiting)
    if has_spare and _counts_rows(choice, free_with_clock[0]):
        _warn_of_row_numbers(choice, free_with_clock[1:])
    for item, place in zip(waiting, free, strict=False):
        choice.places[item.name] = place


def _warn_of_row_numbers(choice: Choice, later_places: list[int]) -> None:
    shifted = zip(choice.waiting, later_places, strict=False)
    options = " ".join(f"{item.name}={place + 1}" for item, place in shifted)
    message = msg("the first column, read as {name}, counts like a row's number", name=choice.waiting[0].name)
    hint = msg("if it is one, give {options}", options=options)
    choice.body.report("warning", message, choice.body.lines[0], hint)


def _is_index(choice: Choice, place: int) -> bool:
    """Whether a column only numbers the rows, and the deck asks for no such number."""
    body = choice.body
    waiting = choice.waiting
    wants_whole_number = bool(waiting) and waiting[0].required and waiting[0].kind in WHOLE_KINDS
    if wants_whole_number or not body.has_values(place):
        return False
    heading = body.heading(place)
    if place == choice.filled[0] and (_counts_rows(choice, place) or heading.text in _INDEX_HEADINGS):
        return body.is_mostly(place, r"\d+")
    return not heading.names.isdisjoint(INDEX_WORDS)


def _counts_rows(choice: Choice, place: int) -> bool:
    """Whether a column rises as row numbers do, where the deck expects neither such a number nor a time."""
    waiting = choice.waiting
    if not waiting or waiting[0].kind in WHOLE_KINDS or waiting[0].dated:
        return False
    cells = choice.body.columns[place][:1000]
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    if numbers != sorted(set(numbers)):
        return False
    is_unbroken = numbers[-1] <= len(numbers)
    is_long_with_gaps = len(numbers) > 20 and numbers[-1] < 10 * len(numbers)
    return is_unbroken or is_long_with_gaps
