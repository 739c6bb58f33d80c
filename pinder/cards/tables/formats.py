"""Telling a text file's format. To add one, write a reader in `agencies` or `loggers`, and list it here."""

from collections.abc import Collection, Sequence

from pinder.cards.tables import agencies, loggers
from pinder.cards.tables.body import Body
from pinder.cards.tables.grid import text_grid
from pinder.cards.tables.layout import find_body

# Each gives None for a file that is not of its format.
_READERS = (
    loggers.read_xle,
    loggers.read_lev_or_mon,
    agencies.read_rdb,
    agencies.read_geo_eas,
    agencies.read_camels_forcing,
    agencies.read_camels_streamflow,
)


def read_text(lines: Sequence[str], file: str, wanted: Collection[str]) -> Body:
    """The table in a text file of any known format, or of none. `wanted` is as for `find_body`."""
    for reader in _READERS:
        if body := reader(lines, file):
            return body
    # The other formats are plain tables, which are known by the header above them or by their headings.
    body = find_body(text_grid(lines, file), wanted)
    return loggers.as_export(body, lines) or agencies.as_grdc(body) or body
