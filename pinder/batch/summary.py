"""`summary.csv` and `index.html`."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pinder.batch.journal import INDEX_FILE, SUMMARY_FILE
from pinder.printing.environment import Templates
from pinder.printing.files import text_writer, write_files
from pinder.printing.tabular import inert

COLUMNS = (
    "deck",
    "kind",
    "status",
    "steps",
    "largest_drawdown",
    "balance_error",
    "seconds",
    "comparison",
    "message",
    "output",
)
Rows = Callable[[], Iterator[dict[str, Any]]]


def write_summary(folder: Path, rows: Rows, tally: Counter[str], templates: Templates, lang: str) -> list[Path]:
    """`rows` is called for each file, so that they are never all held. A row's `suffixes` name its files."""
    linked = (
        {name: row.get(name) for name in COLUMNS}
        | {
            "links": [
                (suffix[1:], quote(row["output"] + suffix, errors="replace")) for suffix in sorted(row["suffixes"])
            ]
        }
        for row in rows()
    )
    context = {"words": templates.words("batch", lang), "rows": linked, "tally": dict(tally)}
    page = templates.render("batch/index.html", context)
    return write_files({folder / INDEX_FILE: text_writer(page), folder / SUMMARY_FILE: text_writer(_csv_lines(rows))})


def _csv_lines(rows: Rows) -> Iterator[str]:
    yield ",".join(COLUMNS) + "\n"
    for row in rows():
        line = io.StringIO()
        cells = (row.get(name) for name in COLUMNS)
        csv.writer(line, lineterminator="\n").writerow(inert(cell) if isinstance(cell, str) else cell for cell in cells)
        yield line.getvalue()
