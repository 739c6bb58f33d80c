"""Reading keyword cards against a grammar."""

from collections.abc import Iterator

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, printable, suggestion
from pinder.cards.keywords.grammar import FLAG, LINE, MISSING, Grammar, Item, Keyword, Unfit, capitals
from pinder.cards.keywords.places import project_places
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tables import file_table, inline_table
from pinder.cards.keywords.tokens import Token, is_idle, is_row, marker, tokens
from pinder.cards.options import Options
from pinder.cards.sequence import without_card_numbers

_LONGEST_CARD = 4000
_MOST_FAULTS = 100
_ALSO_FOR_INLINE_ROWS = {"FILE", "MISSING", "DATES", "DEGREES", "CRS"}


def read_script(cards: Cards, grammar: Grammar, options: Options) -> Script:
    """Raises DeckError with every fault of spelling and form. Each kind then checks the meaning."""
    cards = without_card_numbers(cards)
    script = Script(grammar.kind, cards, options, findings=list(cards.notes), keywords=grammar.keywords)
    tables = []
    for head, rows in _paragraphs(script):
        if statement := _statement(script, grammar, head):
            tables.append((statement, rows))
        if len(script.findings) > _MOST_FAULTS:
            script.stop_on_errors()
    for statement, rows in tables:  # after all the cards, since any of them may give a table's units
        _attach_table(script, statement, rows)
        if len(script.findings) > _MOST_FAULTS:
            script.stop_on_errors()
    for name, keyword in grammar.keywords.items():
        if keyword.required and name not in script:
            script.error(script[name], f"a *{grammar.kind.upper()} deck needs a {name} card", hint=keyword.meaning)
    script.stop_on_errors()
    project_places(script)
    script.stop_on_errors()
    return script


def annotated_script(cards: Cards, grammar: Grammar) -> Iterator[str]:
    """Each card with what it is read as."""
    keyword = None
    for index, line in enumerate(cards.lines):
        if is_row(line):
            remark = " ".join(column.name for column in keyword.columns) if keyword else ""
        elif is_idle(line) or marker(line):
            remark = ""
        else:
            keyword = grammar.keywords.get(capitals(line.split()[0]))
            remark = keyword.meaning if keyword else "unknown keyword"
        yield f"{cards.number(index):>7} |{printable(line[:200]):80}| {remark}".rstrip()


def _paragraphs(script: Script) -> Iterator[tuple[int, list[int]]]:
    """Each keyword card, with the rows below it."""
    cards = script.cards
    live = [index for index, line in enumerate(cards.lines) if not is_idle(line)]
    if too_long := [index for index in live if len(cards.lines[index]) > _LONGEST_CARD]:
        raise DeckError([cards.diagnose("error", too_long[0], f"the card is longer than {_LONGEST_CARD:,} columns")])
    opening = next(position for position, index in enumerate(live) if marker(cards.lines[index]))
    if opening:
        message = f"an extra line stands above *{script.kind.upper()}, which must be the first card"
        script.findings.append(cards.diagnose("error", live[0], message, hint="# makes it a comment"))
    if len(tokens(cards.lines[live[opening]])) > 1:
        script.findings.append(cards.diagnose("error", live[opening], "nothing may follow the deck's kind on its card"))
    head, rows = None, list[int]()
    for index in live[opening + 1 :]:
        line = cards.lines[index]
        if marker(line) == "END":
            if index != live[-1]:
                after = live[live.index(index) + 1]
                script.findings.append(
                    cards.diagnose("error", after, "this card follows *END, but begins no known deck")
                )
            break
        if not is_row(line):
            if head is not None:
                yield head, rows
            head, rows = index, []
        elif head is not None:
            rows.append(index)
        elif index == live[opening + 1]:
            script.findings.append(cards.diagnose("error", index, "a row of numbers stands before any keyword"))
    if head is not None:
        yield head, rows


def _statement(script: Script, grammar: Grammar, index: int) -> Statement | None:
    line = script.cards.lines[index]
    first, *rest = tokens(line)
    keyword = None if first.name else grammar.keywords.get(capitals(first.text))
    if keyword is None:
        word = first.name or first.text
        hint = "part the words with blanks" if first.name or "," in word else suggestion(word, grammar.keywords)
        script.findings.append(
            script.cards.diagnose("error", index, f'unknown keyword "{word[:40]}"', first.columns, hint)
        )
        return None
    statement = Statement(keyword, index, places={"": first.columns})
    if not keyword.repeats and keyword.name in script:
        earlier = script.cards.number(script[keyword.name].card)
        script.error(statement, f"{keyword.name} was already given on card {earlier}")
    script.statements.append(statement)
    if keyword.values and keyword.values[0].kind == LINE:
        whole = line[rest[0].columns[0] - 1 : rest[-1].columns[1]] if rest else ""
        statement.given[keyword.values[0].name] = rest[0].text if len(rest) == 1 and not rest[0].name else whole
        return statement
    waiting = list(keyword.values)
    for token in rest:
        if item := _item_for(script, statement, token, waiting):
            _assign(script, statement, item, token)
    for item in (*keyword.values, *keyword.options):
        if item.required and item.name not in statement.places:
            spelling = item.name + ("=" if item in keyword.options else "")
            script.error(statement, f"{keyword.name} needs {spelling}", hint=item.meaning)
    return statement


def _item_for(script: Script, statement: Statement, token: Token, waiting: list[Item]) -> Item | None:
    keyword: Keyword = statement.keyword
    options, word = keyword.all_options, token.name or capitals(token.text)
    if word in options and (options[word].kind == FLAG) != bool(token.name):
        return options[word]
    if not token.name and waiting:
        return waiting.pop(0)
    if word in options:
        message, hint = f"{word} takes {'no value' if token.name else 'a value, as ' + word + '=...'}", ""
    elif token.name or word[:1].isalpha():
        message, hint = f'{keyword.name} has no option "{word[:40]}"', suggestion(word, options) if options else ""
    else:
        message, hint = f'"{word[:40]}" is one value too many for {keyword.name}', ""
    script.findings.append(script.cards.diagnose("error", statement.card, message, token.columns, hint))
    return None


def _assign(script: Script, statement: Statement, item: Item, token: Token) -> None:
    repeated = item.name in statement.places
    statement.places[item.name] = token.columns
    try:
        if repeated:
            raise Unfit("is given twice")
        if not token.text or (token.text == MISSING and item.required):
            raise Unfit("has no value")
        if token.text != MISSING:
            statement.given[item.name] = True if item.kind == FLAG else item.parse(token.text)
    except Unfit as unfit:
        script.error(statement, f"{item.name} {unfit.message}", item.name, unfit.hint)


def _attach_table(script: Script, statement: Statement, rows: list[int]) -> None:
    keyword, problem = statement.keyword, list[Diagnostic]()
    own = {item.name for item in (*keyword.values, *keyword.options)} | _ALSO_FOR_INLINE_ROWS
    naming = [name for name in statement.given if name in keyword.all_options and name not in own]
    if rows and (not keyword.columns or "FILE" in statement):
        reason = "reads its table from FILE=" if keyword.columns else "opens no table"
        problem.append(script.cards.diagnose("error", rows[0], f"this row has no place: {keyword.name} {reason}"))
    elif naming and "FILE" not in statement:
        script.error(statement, f"{naming[0]}= names part of a file, but there is no FILE=", naming[0])
    elif keyword.columns:
        try:
            statement.table = (
                file_table(script, statement) if "FILE" in statement else inline_table(script, statement, rows)
            )
        except DeckError as error:
            problem += error.diagnostics
    script.findings += problem
