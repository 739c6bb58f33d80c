"""The files that a keyword deck names, which must travel with it to a worker."""

from collections.abc import Mapping

from pinder.cards.attachments import Attachment, named_within
from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError
from pinder.cards.intake import take_in
from pinder.cards.keywords.tokens import opening_marker, tokens
from pinder.flow.layout import is_layout_file

_LARGEST_STUDY = 5_000_000


def files_named(cards: Cards) -> list[str]:
    """Those given with FILE=, and layout files given with DIALECT=."""
    naming = (line[:4000] for line in cards.lines if "=" in line)
    named = [(token.name, token.text) for line in naming for token in tokens(line)]
    return sorted({text for name, text in named if name == "FILE" or (name == "DIALECT" and is_layout_file(text))})


def files_named_in_turn(cards: Cards, attachments: Mapping[str, Attachment | str]) -> list[str]:
    """A calibration may name a study, which names files of its own."""
    if opening_marker(cards.lines) != "CALIBRATE":
        return []
    return [named_within(name, inner) for name, study in attachments.items() for inner in _named_by_study(study)]


def _named_by_study(attachment: Attachment | str) -> list[str]:
    if isinstance(attachment, str) or len(attachment.data) > _LARGEST_STUDY:
        return []
    try:
        cards = take_in(*attachment)[0]
    except DeckError:  # a workbook, or a fault that the worker will name
        return []
    return files_named(cards) if opening_marker(cards.lines) == "STUDY" else []
