"""Page numbers, running heads and captions: what a report prints around a listing."""

import re

_MOST_LINES = 3
_PAGE_NUMBER = re.compile(r"(?i)[-(\[ ]*(?:(?:p[aá?]g(?:e|ina)?|p)\.? *|[A-Z]{1,3} ?- ?)?[\d?]{1,4}(?: *[-)\]?])? *")


def is_page_number(line: str) -> bool:
    """Such as `12`, `- 12 -`, `C-12` or `Page 12`."""
    return _PAGE_NUMBER.fullmatch(line) is not None


def edge_lines(page: list[str]) -> list[int]:
    """The indices of the first and last few printed lines, as far as a blank line parts them from the rest."""
    printed = [index for index, line in enumerate(page) if line.strip()]
    edges: set[int] = set()
    for order in (printed, printed[::-1]):
        for count in range(1, min(_MOST_LINES + 1, len(order))):
            if abs(order[count] - order[count - 1]) > 1:
                edges.update(order[:count])
    return sorted(edges)
