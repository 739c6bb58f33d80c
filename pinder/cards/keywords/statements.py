"""One keyword card: its values in order, and its options by name."""

from pinder.cards.diagnostics import suggestion
from pinder.cards.keywords.grammar import FLAG, LINE, MISSING, Item, Keyword, Unfit, capitals
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tokens import Token, tokens
from pinder.messages import EMPTY, Message, msg, verbatim


def read_statement(script: Script, index: int) -> Statement | None:
    """Adds the card with this index to the script, with any faults. None if its keyword is unknown."""
    line = script.cards.lines[index]
    first, *words = tokens(line)
    keyword = None if first.name else script.keywords.get(capitals(first.text))
    if keyword is None:
        _reject_keyword(script, index, first)
        return None

    statement = Statement(keyword, index, places={"": first.columns})
    if not keyword.repeats and keyword.name in script:
        earlier = script.cards.number(script[keyword.name].card)
        message = msg("{keyword} was already given on card {number}", keyword=keyword.name, number=earlier)
        script.error(statement, message)
    script.statements.append(statement)

    if keyword.values and keyword.values[0].kind == LINE:
        statement.given[keyword.values[0].name] = _rest_of_card(line, words)
    else:
        _read_items(script, statement, words)
        _check_required_items(script, statement)
    return statement


def _reject_keyword(script: Script, index: int, token: Token) -> None:
    word = token.name or token.text
    is_run_together = bool(token.name) or "," in word
    hint = msg("part the words with blanks") if is_run_together else suggestion(word, script.keywords)
    message = msg('unknown keyword "{word}"', word=word[:40])
    script.findings.append(script.cards.diagnose("error", index, message, token.columns, hint))


def _rest_of_card(line: str, words: list[Token]) -> str:
    """As punched, unless all of it stands in one pair of quotation marks."""
    if not words:
        return ""
    if len(words) == 1 and not words[0].name:
        return words[0].text
    return line[words[0].columns[0] - 1 : words[-1].columns[1]]


def _read_items(script: Script, statement: Statement, words: list[Token]) -> None:
    options = statement.keyword.all_options
    values_to_come = list(statement.keyword.values)
    for token in words:
        option = options.get(token.name or capitals(token.text))
        if option is not None and _is_spelled_as(option, token):
            _assign(script, statement, option, token)
        elif values_to_come and not token.name:
            _assign(script, statement, values_to_come.pop(0), token)
        else:
            message, hint = _why_no_place(statement.keyword, token)
            script.findings.append(script.cards.diagnose("error", statement.card, message, token.columns, hint))


def _is_spelled_as(option: Item, token: Token) -> bool:
    """A flag is a bare word, and any other option is `NAME=text`."""
    is_bare = not token.name
    return is_bare if option.kind == FLAG else not is_bare


def _why_no_place(keyword: Keyword, token: Token) -> tuple[Message, Message]:
    """The message and hint for a word that is neither a value nor an option."""
    options = keyword.all_options
    word = token.name or capitals(token.text)
    if word in options and token.name:
        return msg("{option} takes no value", option=word), EMPTY
    if word in options:
        return msg("{option} takes a value, as {option}=...", option=word), EMPTY
    if token.name or word[:1].isalpha():
        hint = suggestion(word, options) if options else EMPTY
        return msg('{keyword} has no option "{word}"', keyword=keyword.name, word=word[:40]), hint
    return msg('"{word}" is one value too many for {keyword}', word=word[:40], keyword=keyword.name), EMPTY


def _assign(script: Script, statement: Statement, item: Item, token: Token) -> None:
    is_repeated = item.name in statement.places
    statement.places[item.name] = token.columns
    try:
        if is_repeated:
            raise Unfit(msg("is given twice"))
        if not token.text or (token.text == MISSING and item.required):
            raise Unfit(msg("has no value"))
        if token.text != MISSING:
            statement.given[item.name] = True if item.kind == FLAG else item.parse(token.text)
    except Unfit as unfit:
        script.error(statement, unfit.about(item.name), item.name, unfit.hint)


def _check_required_items(script: Script, statement: Statement) -> None:
    keyword = statement.keyword
    for item in keyword.own_items:
        if item.required and item.name not in statement.places:
            spelling = f"{item.name}=" if item in keyword.options else item.name
            message = msg("{keyword} needs {item}", keyword=keyword.name, item=spelling)
            script.error(statement, message, hint=verbatim(item.meaning))
