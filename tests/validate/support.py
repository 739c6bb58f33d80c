import re
from functools import cache

import pinder
from pinder.cards.options import Options
from pinder.printing.environment import load_templates
from pinder.validate.compare.running import compare
from pinder.validate.printout.numbers import field_spans
from pinder.validate.printout.reader import read_printout
from tests.support import DATA, PUBLIC

MOC_CASES = sorted(path.stem for path in (DATA / "moc").glob("*.inp"))
deck_at = cache(pinder.read)


def compared(deck, text, *pointers, templates=None, searching=False):
    templates = load_templates(templates)
    deck = deck if hasattr(deck, "control") else deck_at(deck)
    return compare(deck, read_printout(text.encode(), "old.lst", templates, pointers), Options(), templates, searching)


@cache
def own_listing(path, lang="en"):
    return pinder.run(path).listing(lang)


def moc_printout(name):
    return (PUBLIC / "moc" / f"{name}.out").read_text()


def with_field_changed(text, line, position, change):
    """`position` counts the fields of the line, carriage control apart, and from the end if it is negative."""
    lines = text.split("\n")
    old = lines[line - 1]
    has_control = text.startswith("1U.S.G.S.")
    spans = field_spans(" " + old[1:] if has_control else old)
    start, end = [span for span in spans if position >= 0 or re.search(r"\d", old[slice(*span)])][position]
    lines[line - 1] = old[:start] + change(old[start:end]) + old[end:]
    return "\n".join(lines)


def with_digit_changed(field, place):
    """The digit at this place of the mantissa, from its first that is not zero, moved by two."""
    digits = [match.start() for match in re.finditer(r"\d", field.partition("E")[0])]
    significant = [index for index in digits if field[: index + 1].strip("-0.")] or digits[-1:]
    index = significant[min(place, len(significant) - 1)]
    digit = int(field[index])
    return field[:index] + str(digit + 2 if digit < 8 else digit - 2) + field[index + 1 :]
