"""Choosing among the readings of cards that were kept as a listing, with a margin or page breaks."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic
from pinder.cards.intake import without_job_control
from pinder.cards.keywords.tokens import is_idle, marker
from pinder.cards.margins import without_margins
from pinder.cards.options import Options
from pinder.dialects.job import read
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.reading.blank_cards import first_difference
from pinder.flow.reading.reader import ambiguous_fields_in_header
from pinder.messages import EMPTY, Message, msg, plural
from pinder.moc.deck import MocDeck
from pinder.moc.reading.reader import are_alike
from pinder.moc.recognition import counts_card, is_moc, possible_variants

Splitter = Callable[[Cards], list[Cards]]
"""Parts the cards of a file into those of its decks."""

_MOST_TRIALS = 12
_PAGE_EJECT = re.compile(r"1(?!ST\b|ER\b|RA\b|RO\b)[A-Z]{2}", re.IGNORECASE)  # but no ordinal, such as 1ST


class _Trial(NamedTuple):
    """One reading of a file: the cards of its decks, and those of its flow decks that are consistent."""

    cards: Cards
    parts: list[Cards]
    decks: list[AnyFlowDeck]
    failures: int
    warnings: int
    findings: int


def decks_as_punched(cards: Cards, options: Options, split: Splitter = lambda cards: [cards]) -> list[Cards]:
    """The decks that `split` finds once a margin and page breaks are gone.

    Cards that read as they stand keep their columns.
    """
    margins = without_margins(cards)
    narrowest = next(margins, None)
    if not cards.page_breaks and (narrowest is None or _is_in_its_columns(cards, options)):
        return split(cards)
    trimmed = [] if narrowest is None else [narrowest, *margins]
    standing = list(_paginations(cards))
    shifted = [reading for plain in trimmed for reading in _paginations(plain)]
    readings = [reading for reading in standing + shifted if _opens_as_flow(reading, options)]
    if not readings:
        return _parts(_as_keyword_cards(standing, shifted), split)
    if is_moc(cards):
        readings = _moc_readings(readings, cards)
    if len(readings) == 1:
        return _parts(readings[0].noting(*_page_notes(readings[0])), split)
    trials = [_try_reading(reading, options, split) for reading in readings[:_MOST_TRIALS]]
    unshifted = [trial for trial in trials if not trial.failures and _have_same_columns(trial.cards, cards)]
    if unshifted and not is_moc(cards):  # in free format, carriage control can pass for a digit
        trials = unshifted
    best = min(trials, key=lambda trial: (trial.failures, trial.warnings, trial.findings))
    notes = [*_page_notes(best.cards), *_warn_of_rival(best, trials, cards)]
    return [part.noting(*notes) for part in best.parts]


def difference_between(deck: AnyFlowDeck, other: AnyFlowDeck) -> Message:
    """In words; empty if they make one model."""
    if deck.shape != other.shape:
        return msg("they have grids of different sizes")
    difference = first_difference(deck, other)
    if not difference and isinstance(deck, MocDeck) and isinstance(other, MocDeck) and not are_alike(deck, other):
        return msg("they have different pumping periods or node codes")
    return difference


def _is_in_its_columns(cards: Cards, options: Options) -> bool:
    """A quick test, which spares a clean deck with nothing in column 1 from being read twice."""
    if is_moc(cards):
        return _is_fixed_moc(cards)
    return ambiguous_fields_in_header(cards, options) == 0


def _moc_readings(readings: list[Cards], standing: Cards) -> list[Cards]:
    """Likeliest first. Free format reads through an indent, so its widths need no trials of their own."""
    unindented = _unindented(standing)
    same_but_for_indent = [reading for reading in readings if _unindented(reading) == unindented]
    others = [reading for reading in readings if _unindented(reading) != unindented]
    if others and _PAGE_EJECT.match(standing.lines[0]):
        return others
    in_fixed_fields = [reading for reading in same_but_for_indent if _is_fixed_moc(reading)]
    unshifted = [reading for reading in same_but_for_indent if _have_same_columns(reading, standing)]
    likeliest = in_fixed_fields or unshifted or same_but_for_indent
    return likeliest + others


def _paginations(cards: Cards) -> Iterator[Cards]:
    """With the page breaks as blank cards, and without them. Only the first keeps `page_breaks`."""
    breaks = {number for number in cards.page_breaks if 0 <= number - cards.first_number < len(cards)}
    yield cards if breaks else replace(cards, page_breaks=())
    if 0 < len(breaks) < len(cards):
        lines = [line for index, line in enumerate(cards.lines) if cards.number(index) not in breaks]
        message = plural(
            "{count:,} page break left out; cards are numbered without them",
            "{count:,} page breaks left out; cards are numbered without them",
            len(breaks),
        )
        yield replace(cards, lines=lines, page_breaks=()).noting(Diagnostic("note", message, cards.file, min(breaks)))


def _page_notes(cards: Cards) -> list[Diagnostic]:
    if not cards.page_breaks:
        return []
    message = plural(
        "{count:,} page break read as blank, since a blank card fits there",
        "{count:,} page breaks read as blank, since a blank card fits there",
        len(cards.page_breaks),
    )
    return [Diagnostic("note", message, cards.file, cards.page_breaks[0])]


def _runs(cards: Cards) -> list[Cards]:
    """The stretches between job control cards, which a margin may have hidden until now."""
    try:
        return without_job_control(cards)
    except DeckError:
        return [cards]


def _parts(cards: Cards, split: Splitter) -> list[Cards]:
    return [part for run in _runs(cards) for part in split(run)]


def _opens_as_flow(cards: Cards, options: Options) -> bool:
    first = _runs(cards)[0]
    return counts_card(first) == 1 or ambiguous_fields_in_header(first, options) is not None


def _names_its_kind(cards: Cards) -> bool:
    first_card = next((line for line in cards.lines if not is_idle(line)), "")
    return bool(marker(first_card))


def _as_keyword_cards(standing: list[Cards], shifted: list[Cards]) -> Cards:
    """These have no columns, so they lose a margin only if it hides the first card, or is carriage control."""
    named = [cards for cards in standing + shifted if _names_its_kind(_runs(cards)[0])]
    if not named:
        return standing[-1]
    first = named[0]
    using_column_1 = [index for index, line in enumerate(first.lines) if line[:1].strip()]
    if not using_column_1:
        return named[-1]
    may_have_control = len(named) > len(standing) and _names_its_kind(_runs(standing[0])[0])
    if not may_have_control:
        return first
    if any(first.lines[index][1:2].isalpha() for index in using_column_1):
        return named[len(standing)]  # the first that has lost a margin
    if len(using_column_1) > len(first) / 4:
        return first
    message = msg("column 1 is read as part of this card, but is mostly blank, and may be carriage control")
    hint = msg("if it is, delete that column")
    return first.noting(first.diagnose("warning", using_column_1[0], message, (1, 1), hint))


def _is_fixed_moc(cards: Cards) -> bool:
    return is_moc(cards) and possible_variants(cards)[0] == "fixed"


def _try_reading(cards: Cards, options: Options, split: Splitter) -> _Trial:
    parts = _parts(cards, split)
    decks = []
    failures = 0
    for part in parts:
        try:
            decks.append(read(part, options))
        except DeckError:
            if not _names_its_kind(part):
                failures += 1
    findings = [finding for deck in decks for finding in deck.diagnostics if finding not in cards.notes]
    warnings = [finding for finding in findings if finding.severity == "warning"]
    return _Trial(cards, parts, decks, failures, len(warnings), len(findings))


def _warn_of_rival(best: _Trial, trials: list[_Trial], standing: Cards) -> list[Diagnostic]:
    """A warning if another reading gives another model, and fits as well or differs only in its blank cards."""
    for trial in trials:
        has_same_columns = _have_same_columns(trial.cards, best.cards)
        is_plausible = has_same_columns or _have_same_columns(trial.cards, standing) or trial.warnings == best.warnings
        if trial.failures != best.failures or not is_plausible:
            continue
        difference = _difference_in_any_deck(best, trial)
        if not difference:
            continue
        if has_same_columns:
            message = msg(
                "a form feed or skipped line may or may not be a blank card, and both readings fit: {difference}",
                difference=difference,
            )
        else:
            message = msg(
                "the margin may have another width, and both readings fit: {difference}", difference=difference
            )
        page_breaks = best.cards.page_breaks or trial.cards.page_breaks
        card = page_breaks[0] if page_breaks else None
        hint = msg("make the file hold the cards alone, with an empty line for each blank card")
        return [Diagnostic("warning", message, best.cards.file, card, hint=hint)]
    return []


def _difference_in_any_deck(trial: _Trial, other: _Trial) -> Message:
    for deck, other_deck in zip(trial.decks, other.decks, strict=False):
        if difference := difference_between(deck, other_deck):
            return difference
    return EMPTY


def _have_same_columns(cards: Cards, other: Cards) -> bool:
    """Whether two readings differ only in their blank cards."""
    return [line for line in cards.lines if line.strip()] == [line for line in other.lines if line.strip()]


def _unindented(cards: Cards) -> list[str]:
    return [line.strip() for line in cards.lines if line.strip()]
