"""What was settled at the edges of a scan's pages. The paper's margins are evidence, but decide nothing unannounced."""

from collections.abc import Iterator

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic, Severity
from pinder.dialects.listings import difference_between
from pinder.dialects.scanned_findings import HOW_TO_MEND
from pinder.dialects.scanned_gaps import is_told_by_sequence
from pinder.dialects.scanned_pages import Listing
from pinder.dialects.scanned_placing import Placer, Trial
from pinder.messages import EMPTY, Message, joined, msg, plural

_COLUMN_1 = 0  # stands among the indices of pages for a rival that differs in no gap between them


def page_edges(cards: Cards, listing: Listing, placer: Placer, best: Trial) -> Iterator[Diagnostic]:
    """Where column 1 is, if that is unsure, and the blank cards taken to stand between pages."""
    gaps = best.arrangement.gaps
    differences = _differences_from_rivals(placer, best)
    if _COLUMN_1 in differences:
        message = msg(
            "the scan does not show where column 1 is, and two places fit: {difference}",
            difference=differences[_COLUMN_1],
        )
        yield Diagnostic("error", message, cards.file, hint=HOW_TO_MEND)
    first_card = gaps[0]
    for index in range(1, len(listing.pages)):
        gap = gaps[index]
        first_card += len(listing.pages[index - 1].cards) + gap
        is_measured = gap == placer.measured[index - 1]
        is_numbered = is_told_by_sequence(listing, index)
        severity: Severity = "note"
        if is_measured and is_numbered:
            grounds = msg("by the sequence numbers")
        elif index in differences and is_measured and placer.has_margins:
            severity = "warning"
            grounds = msg(
                "by the paper's margins; another count fits the layout too: {difference}", difference=differences[index]
            )
        elif index in differences:
            severity = "error"
            grounds = msg(
                "but the scan cannot tell; another count fits the layout too: {difference}",
                difference=differences[index],
            )
        elif best.deck:
            grounds = msg("which fits the layout")
        else:
            grounds = msg("by the paper's margins; count them if the errors begin here")
        if severity == "note" and gap == 0 and (best.deck or is_numbered):
            continue
        message = joined(", ", [_blank_cards_before(listing.pages[index].number, gap), grounds])
        yield cards.diagnose(severity, first_card, message, hint=EMPTY if severity == "note" else HOW_TO_MEND)


def _blank_cards_before(page: int, count: int) -> Message:
    return plural(
        "{count:,} blank card taken to stand unseen before page {page}",
        "{count:,} blank cards taken to stand unseen before page {page}",
        count,
        page=page,
    )


def _differences_from_rivals(placer: Placer, best: Trial) -> dict[int, Message]:
    """How each rival's model differs, under the index of the last page before which it has another gap."""
    if best.deck is None:
        return {}
    gaps = best.arrangement.gaps
    differences = {}
    for rival in placer.rivals(best):
        difference = difference_between(best.deck, rival.deck) if rival.deck else EMPTY
        if difference:
            changed = [index for index in range(1, len(gaps)) if rival.arrangement.gaps[index] != gaps[index]]
            differences[max(changed, default=_COLUMN_1)] = difference
    return differences
