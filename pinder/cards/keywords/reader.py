"""Reading keyword cards against a grammar."""

from collections.abc import Iterator

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, printable
from pinder.cards.keywords.grammar import Grammar, capitals
from pinder.cards.keywords.places import project_places
from pinder.cards.keywords.script import Script
from pinder.cards.keywords.statements import read_statement
from pinder.cards.keywords.tables import attach_table
from pinder.cards.keywords.tokens import is_idle, is_row, marker, tokens
from pinder.cards.options import Options
from pinder.cards.sequence import without_card_numbers
from pinder.messages import EMPTY, Message, joined, msg

_LONGEST_CARD = 4000
_MOST_FAULTS = 100


def read_script(cards: Cards, grammar: Grammar, options: Options) -> Script:
    """Raises DeckError with every fault of spelling and form. Each kind then checks the meaning."""
    cards = without_card_numbers(cards)
    script = Script(grammar.kind, cards, options, findings=list(cards.notes), keywords=grammar.keywords)

    statements_with_rows = []
    for keyword_card, rows in _keyword_cards(script):
        statement = read_statement(script, keyword_card)
        if statement is not None:
            statements_with_rows.append((statement, rows))
        _stop_if_swamped(script)

    # Tables come after all the cards, since any of those may give a table's units.
    for statement, rows in statements_with_rows:
        attach_table(script, statement, rows)
        _stop_if_swamped(script)

    _check_required_keywords(script)
    script.stop_on_errors()
    project_places(script)
    script.stop_on_errors()
    return script


def annotated_script(cards: Cards, grammar: Grammar) -> Iterator[str]:
    """Each card with what it is read as."""
    columns = ""
    for index, line in enumerate(cards.lines):
        card = f"{cards.number(index):>7} |{printable(line[:200]):80}|"
        if is_row(line):
            yield f"{card} {columns}".rstrip()
        elif is_idle(line) or marker(line):
            yield card
        elif keyword := grammar.keywords.get(capitals(line.split()[0])):
            columns = " ".join(column.name for column in keyword.columns)
            yield joined(" ", [card, keyword.meaning])
        else:
            columns = ""
            yield joined(" ", [card, msg("unknown keyword")])


def _stop_if_swamped(script: Script) -> None:
    if len(script.findings) > _MOST_FAULTS:
        script.stop_on_errors()


def _check_required_keywords(script: Script) -> None:
    for name, keyword in script.keywords.items():
        if keyword.required and name not in script:
            message = msg("a *{kind} deck needs a {keyword} card", kind=script.kind.upper(), keyword=name)
            script.error(script[name], message, hint=keyword.meaning)


def _keyword_cards(script: Script) -> Iterator[tuple[int, list[int]]]:
    """The index of each keyword card, with those of the rows below it."""
    indices = _cards_after_opening(script)
    keyword_card = None
    rows: list[int] = []
    for position, index in enumerate(indices):
        line = script.cards.lines[index]
        if marker(line) == "END":
            if index != indices[-1]:
                message = msg("this card follows *END, but begins no known deck")
                _reject_card(script, indices[position + 1], message)
            break
        if not is_row(line):
            if keyword_card is not None:
                yield keyword_card, rows
            keyword_card = index
            rows = []
        elif keyword_card is not None:
            rows.append(index)
        elif position == 0:
            _reject_card(script, index, msg("a row of numbers stands before any keyword"))
    if keyword_card is not None:
        yield keyword_card, rows


def _cards_after_opening(script: Script) -> list[int]:
    """The indices of the cards below `*KIND`, but for blank ones and comments."""
    lines = script.cards.lines
    indices = [index for index, line in enumerate(lines) if not is_idle(line)]
    for index in indices:
        if len(lines[index]) > _LONGEST_CARD:
            message = msg("the card is longer than {limit:,} columns", limit=_LONGEST_CARD)
            raise DeckError([script.cards.diagnose("error", index, message)])

    opening = next(index for index in indices if marker(lines[index]))
    if opening != indices[0]:
        message = msg("an extra line stands above *{kind}, which must be the first card", kind=script.kind.upper())
        _reject_card(script, indices[0], message, msg("# makes it a comment"))
    if len(tokens(lines[opening])) > 1:
        _reject_card(script, opening, msg("nothing may follow the deck's kind on its card"))
    return indices[indices.index(opening) + 1 :]


def _reject_card(script: Script, index: int, message: Message, hint: Message = EMPTY) -> None:
    script.findings.append(script.cards.diagnose("error", index, message, hint=hint))
