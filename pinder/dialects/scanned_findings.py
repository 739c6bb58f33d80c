"""What a person must look at in the cards of a scan, and what was left out of them."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from pinder.cards.cards import CARD_WIDTH, Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.dialects.scanned_pages import ListedCard
from pinder.dialects.scanned_placing import Arrangement
from pinder.flow.blocks import Block
from pinder.flow.placement import Placement
from pinder.messages import Message, joined, msg, msg_in, one_of, plural
from pinder.scan.document import DOUBT

HOW_TO_MEND = msg("pinder run writes the cards as NAME.scan.deck; mend that beside NAME.scan.html, and run it")
_MOST_SHOWN = 40
_LONGEST_CAPTION_SHOWN = 60


def _place(card: ListedCard) -> Message:
    return msg("page {page}, line {line}", page=card.page, line=card.line)


def _at(card: ListedCard, remark: Message) -> Message:
    return joined(": ", [_place(card), remark])


def lines_left_out(lines: list[ListedCard], cards: Cards) -> Iterator[Diagnostic]:
    """A note for each caption and page number."""
    for line in lines[:_MOST_SHOWN]:
        message = msg(
            '{place} is taken for a caption or page number, and left out: "{text}"',
            place=_place(line),
            text=line.text.strip()[:_LONGEST_CAPTION_SHOWN],
        )
        yield Diagnostic("note", message, cards.file)


def doubtful_marks(
    cards: Cards, listed: list[ListedCard], arrangement: Arrangement, titles: set[int]
) -> list[Diagnostic]:
    """An error for each character in doubt, then a warning for each mark outside the card. Titles are exempt."""
    errors = []
    warnings = []
    has_columns = bool(arrangement.gaps)  # keyword cards have none, and may be long
    for index, card in enumerate(listed):
        if index in titles:
            continue
        for position, mark in enumerate(card.text):
            column = position - arrangement.margin + 1
            is_in_margin = column < 1
            # A digit in the margin is not reported here, since its whole page is.
            is_stray = is_in_margin and mark != " " and not mark.isdigit()
            if mark != DOUBT and not is_stray:
                continue
            if is_in_margin or (column > CARD_WIDTH and has_columns):
                message = _at(card, msg("a mark outside the card's columns is ignored"))
                warnings.append(cards.diagnose("warning", index, message))
            else:
                message = _at(card, _in_doubt(cards.number(index), column, card.doubts.get(position, ())))
                errors.append(cards.diagnose("error", index, message, (column, column), HOW_TO_MEND))
    findings = errors + warnings
    if len(findings) <= _MOST_SHOWN:
        return findings
    the_rest = msg("and {count:,} more doubts", count=len(findings) - _MOST_SHOWN)
    return [*findings[:_MOST_SHOWN], Diagnostic("note", the_rest, cards.file)]


def _in_doubt(card_number: int, column: int, readings: tuple[str, ...]) -> Message:
    if not readings:
        return msg("column {column} of card {card} is in doubt", column=column, card=card_number)
    likeliest = one_of(reading.strip() or msg_in("a reading of a mark", "a blank") for reading in readings)
    return msg(
        "column {column} of card {card} is in doubt; likeliest {readings}",
        column=column,
        card=card_number,
        readings=likeliest,
    )


def pages_left_of_column_1(
    cards: Cards, listed: list[ListedCard], arrangement: Arrangement, titles: set[int]
) -> Iterator[Diagnostic]:
    """An error for each page that has digits in the margin."""
    margin = max(arrangement.margin, 0)
    cut = [index for index, card in enumerate(listed) if index not in titles and re.search(r"\d", card.text[:margin])]
    for page, group in groupby(cut, lambda index: listed[index].page):
        indices = list(group)
        message = plural(
            "on page {page}, {count:,} card would begin left of column 1; the page lies aside",
            "on page {page}, {count:,} cards would begin left of column 1; the page lies aside",
            len(indices),
            page=page,
        )
        hint = msg("in NAME.scan.deck those cards are cut short: copy the page from NAME.txt, in its right columns")
        yield cards.diagnose("error", indices[0], message, hint=hint)


def lost_points(cards: Cards, listed: list[ListedCard], placement: Placement) -> Iterator[Diagnostic]:
    """A faint point can vanish with no doubt, and .110 is then 110."""
    for name, block in placement.blocks.items():
        indices = range(block.start, min(block.stop, len(listed)))
        values = [(index, value) for index in indices for value in re.finditer(r"\S+", cards.lines[index])]
        without_point = [(index, value) for index, value in values if _is_nonzero_integer(value[0])]
        if len(without_point) >= len(values) / 2:
            continue
        for index, value in without_point[:_MOST_SHOWN]:
            remark = msg(
                "most values of {array} have a point, and {value} has none; is it lost?", array=name, value=value[0]
            )
            columns = (value.start() + 1, value.end())
            yield cards.diagnose("warning", index, _at(listed[index], remark), columns, HOW_TO_MEND)


def _is_nonzero_integer(text: str) -> bool:
    return text.lstrip("-").isdigit() and bool(text.strip("0"))


def lone_marks(cards: Cards, listed: list[ListedCard], titles: set[int]) -> Iterator[Diagnostic]:
    """A speck on a blank card, if it is read as a digit, would be a well."""
    specked = [index for index, card in enumerate(listed) if card.specks and index not in titles]
    if specked:
        message = plural(
            "lone dashes or points are taken for specks on {count:,} card: {numbers}",
            "lone dashes or points are taken for specks on {count:,} cards: {numbers}",
            len(specked),
            numbers=", ".join(str(cards.number(index)) for index in specked[:_MOST_SHOWN]),
        )
        yield Diagnostic("warning", message, cards.file, hint=msg("make sure that none is what remains of a value"))
    for index, card in enumerate(listed):
        line = cards.lines[index]
        if index not in titles and len(line) > 1 and len(line.strip()) == 1 and DOUBT not in line:
            message = _at(card, msg("this card holds one character alone, which may be a speck"))
            yield cards.diagnose("warning", index, message, (len(line), len(line)), HOW_TO_MEND)


def page_starts(cards: Cards, listed: list[ListedCard]) -> Diagnostic:
    """A note of each page's first printed card, for finding a card on the paper."""
    first_cards: dict[int, int] = {}
    for index, card in enumerate(listed):
        if card.page:
            first_cards.setdefault(card.page, cards.number(index))
    places = [msg("page {page} at card {card}", page=page, card=card) for page, card in sorted(first_cards.items())]
    return Diagnostic("note", msg("the printed cards begin thus: {places}", places=joined(", ", places)), cards.file)


def sequence_breaks(cards: Cards, listed: list[ListedCard], step: int) -> Iterator[Diagnostic]:
    """One number out of its run was misread. A run that goes on from another number has lost or gained a card."""
    # A card's origin is the number that the deck's first card would have, counting back from it.
    origins = {index: card.sequence - index * step for index, card in enumerate(listed) if card.sequence}
    confirmed = [index for index, following in pairwise(origins) if origins[index] == origins[following]]
    for earlier, index in pairwise(confirmed):
        unnumbered = sum(card.sequence is None for card in listed[earlier:index])
        carries_on = origins[index] in (origins[earlier], origins[earlier] - unnumbered * step)
        starts_again = (listed[index].sequence or 0) <= 2 * step
        if not carries_on and not starts_again:
            remark = msg("the sequence numbers jump here; is a card or a page missing or doubled?")
            yield cards.diagnose("warning", index, _at(listed[index], remark))


def pages_out_of_columns(cards: Cards, listed: list[ListedCard], placement: Placement) -> Iterator[Diagnostic]:
    """A page with a few wells on it could lie a column aside, and still be read."""
    is_flush_by_page: dict[int, dict[int, bool]] = {}
    for index, card in enumerate(listed):
        block = placement.block_at(index)
        if isinstance(block, Block) and block.start <= index < block.stop and cards.lines[index]:
            is_flush_by_page.setdefault(card.page, {})[index] = len(cards.lines[index]) in _field_ends(block)
    shares_flush = {page: sum(is_flush.values()) / len(is_flush) for page, is_flush in is_flush_by_page.items()}
    for page, share in shares_flush.items():
        if share < 0.5 < max(shares_flush.values()):
            message = msg(
                "the values on page {page} do not end where their fields do; the page may lie a column aside", page=page
            )
            first_card = min(is_flush_by_page[page])
            yield cards.diagnose("error", first_card, message, hint=HOW_TO_MEND)


def _field_ends(block: Block) -> set[int]:
    positions = range(min(block.record_length, CARD_WIDTH))
    return {block.format.field(position).columns[1] for position in positions}
