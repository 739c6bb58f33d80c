"""Choosing among the readings of cards that were kept as a listing, with a margin or page breaks."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, counted
from pinder.cards.intake import without_job_control
from pinder.cards.keywords.tokens import is_idle, marker
from pinder.cards.margins import without_margins
from pinder.cards.options import Options
from pinder.dialects.job import read
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.reading.blank_cards import first_difference
from pinder.flow.reading.reader import doubts_in_header
from pinder.moc.deck import MocDeck
from pinder.moc.reading.reader import are_alike
from pinder.moc.recognition import counts_card, is_moc, possible_variants

Splitter = Callable[[Cards], list[Cards]]
_MOST_TRIALS = 12
_PAGE_EJECT = re.compile(r"1(?!ST\b|ER\b|RA\b|RO\b)[A-Z]{2}", re.IGNORECASE)  # but no ordinal, such as 1ST


class _Trial(NamedTuple):
    """One reading of a file: the cards of its decks, and those of its flow decks that are consistent."""

    cards: Cards
    parts: list[Cards]
    decks: list[AnyFlowDeck]
    failures: int

    @property
    def demerits(self) -> tuple[int, int, int]:
        findings = [finding for deck in self.decks for finding in deck.diagnostics if finding not in self.cards.notes]
        return self.failures, sum(finding.severity == "warning" for finding in findings), len(findings)


def decks_as_punched(cards: Cards, options: Options, split: Splitter = lambda cards: [cards]) -> list[Cards]:
    """The decks that `split` finds once a margin and page breaks are gone. Cards that read as they stand keep their columns."""
    margins = without_margins(cards)
    narrowest = next(margins, None)
    if not cards.page_breaks and (narrowest is None or _is_in_its_columns(cards, options)):
        return split(cards)
    standing = list(_paginations(cards))
    shifted = [each for plain in filter(None, (narrowest, *margins)) for each in _paginations(plain)]
    readings = [reading for reading in (*standing, *shifted) if _opens_as_flow(reading, options)]
    if not readings:
        return _parts(_as_keyword_cards(standing, shifted), split)
    if is_moc(cards):
        readings = _moc_readings(readings, cards)
    if len(readings) == 1:
        return _parts(readings[0].noting(*_page_notes(readings[0])), split)
    trials = [_try(reading, options, split) for reading in readings[:_MOST_TRIALS]]
    unshifted = [trial for trial in trials if not trial.failures and _punched(trial.cards) == _punched(cards)]
    if unshifted and not is_moc(cards):  # in free format, carriage control can pass for a digit
        trials = unshifted
    best = min(trials, key=lambda trial: trial.demerits)
    notes = [*_page_notes(best.cards), *_rivals(best, trials, cards)]
    return [part.noting(*notes) for part in best.parts]


def _is_in_its_columns(cards: Cards, options: Options) -> bool:
    """A quick test, which spares a clean deck with nothing in column 1 from being read twice."""
    if is_moc(cards):
        return _is_fixed_moc(cards)
    return doubts_in_header(cards, options) == 0


def _moc_readings(readings: list[Cards], standing: Cards) -> list[Cards]:
    """Likeliest first. Free format reads through an indent, so its widths need no trials of their own."""
    words = [line.strip() for line in _punched(standing)]
    indented = [each for each in readings if [line.strip() for line in _punched(each)] == words]
    others = [each for each in readings if [line.strip() for line in _punched(each)] != words]
    unshifted = [each for each in indented if _punched(each) == _punched(standing)]
    kept = list(filter(_is_fixed_moc, indented)) or unshifted or indented
    if others and _PAGE_EJECT.match(standing.lines[0]):
        return others
    return [*kept, *others]


def _paginations(cards: Cards) -> Iterator[Cards]:
    """With the page breaks as blank cards, and without them. Only the first keeps `page_breaks`."""
    breaks = {number for number in cards.page_breaks if 0 <= number - cards.first_number < len(cards)}
    yield cards if breaks or not cards.page_breaks else replace(cards, page_breaks=())
    if 0 < len(breaks) < len(cards):
        lines = [line for index, line in enumerate(cards.lines) if cards.number(index) not in breaks]
        message = f"{counted(len(breaks), 'page break')} left out; cards are numbered without them"
        yield replace(cards, lines=lines, page_breaks=()).noting(Diagnostic("note", message, cards.file, min(breaks)))


def _page_notes(cards: Cards) -> list[Diagnostic]:
    if not cards.page_breaks:
        return []
    message = f"{counted(len(cards.page_breaks), 'page break')} read as blank, since a blank card fits there"
    return [Diagnostic("note", message, cards.file, cards.page_breaks[0])]


def _runs(cards: Cards) -> list[Cards]:
    try:
        return without_job_control(cards)
    except DeckError:
        return [cards]


def _parts(cards: Cards, split: Splitter) -> list[Cards]:
    return [part for run in _runs(cards) for part in split(run)]


def _opens_as_flow(cards: Cards, options: Options) -> bool:
    first = _runs(cards)[0]
    return counts_card(first) == 1 or doubts_in_header(first, options) is not None


def _names_its_kind(cards: Cards) -> bool:
    return bool(marker(next((line for line in cards.lines if not is_idle(line)), "")))


def _as_keyword_cards(standing: list[Cards], shifted: list[Cards]) -> Cards:
    """These have no columns, so they lose a margin only if it hides the first card, or is carriage control."""
    named = [cards for cards in (*standing, *shifted) if _names_its_kind(_runs(cards)[0])]
    if not named:
        return standing[-1]
    first = named[0]
    if _has_blank_margin(first):
        return named[-1]
    may_have_control = len(named) > len(standing) and _names_its_kind(_runs(standing[0])[0])
    if not may_have_control:
        return first
    marked = [index for index, line in enumerate(first.lines) if line[:1].strip()]
    if any(first.lines[index][1:2].isalpha() for index in marked):
        return named[len(standing)]
    if len(marked) > len(first) / 4:
        return first
    message = "column 1 is read as part of this card, but is mostly blank, and may be carriage control"
    return first.noting(first.diagnose("warning", marked[0], message, (1, 1), "if it is, delete that column"))


def _has_blank_margin(cards: Cards) -> bool:
    return not any(line[:1].strip() for line in cards.lines)


def _is_fixed_moc(cards: Cards) -> bool:
    return is_moc(cards) and possible_variants(cards)[0] == "fixed"


def _try(cards: Cards, options: Options, split: Splitter) -> _Trial:
    parts = _parts(cards, split)
    decks = []
    failures = 0
    for part in parts:
        try:
            decks.append(read(part, options))
        except DeckError:
            failures += not _names_its_kind(part)
    return _Trial(cards, parts, decks, failures)


def _rivals(best: _Trial, trials: list[_Trial], standing: Cards) -> list[Diagnostic]:
    """A warning if another reading gives another model, and fits as well or differs only in its blank cards."""
    for trial in trials:
        has_same_columns = _punched(trial.cards) == _punched(best.cards)
        is_serious = has_same_columns or _punched(trial.cards) == _punched(standing)
        fits = trial.failures == best.failures and (is_serious or trial.demerits[1] == best.demerits[1])
        differences = (difference_between(*pair) for pair in zip(best.decks, trial.decks, strict=False))
        if fits and (difference := next(filter(None, differences), None)):
            doubt = "a form feed or skipped line may or may not be a blank card"
            if not has_same_columns:
                doubt = "the margin may have another width"
            place = next(iter(best.cards.page_breaks or trial.cards.page_breaks), None)
            hint = "make the file hold the cards alone, with an empty line for each blank card"
            return [
                Diagnostic(
                    "warning", f"{doubt}, and both readings fit: {difference}", best.cards.file, place, hint=hint
                )
            ]
    return []


def difference_between(deck: AnyFlowDeck, other: AnyFlowDeck) -> str:
    """In words; empty if they make one model."""
    if deck.shape != other.shape:
        return "they have grids of different sizes"
    difference = first_difference(deck, other)
    if not difference and isinstance(deck, MocDeck) and isinstance(other, MocDeck) and not are_alike(deck, other):
        return "they have different pumping periods or node codes"
    return difference


def _punched(cards: Cards) -> list[str]:
    return [line for line in cards.lines if line.strip()]
