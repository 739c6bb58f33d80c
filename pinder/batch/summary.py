"""`summary.csv` and `index.html`."""

import codecs
import csv
import io
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

from pinder.batch.journal import INDEX_FILE, SUMMARY_FILE
from pinder.messages import translate
from pinder.printing.environment import Templates
from pinder.printing.files import text_writer, write_files
from pinder.printing.tabular import csv_cell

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
    "warnings",
)
_MOST_BYTES_HELD = 1 << 22
Rows = Callable[[], Iterator[dict[str, Any]]]


def write_summary(folder: Path, rows: Rows, tally: Counter[str], templates: Templates, lang: str) -> list[Path]:
    """`rows` is called for each file, so that they are never all held. A row's `suffixes` name its files."""
    index_rows = (_index_row(row, lang) for row in rows())
    context = {"words": templates.words("batch", lang), "rows": index_rows, "tally": dict(tally)}
    page = templates.render("batch/index.html", context)
    return write_files({folder / INDEX_FILE: text_writer(page), folder / SUMMARY_FILE: partial(_write_csv, rows)})


def _index_row(row: dict[str, Any], lang: str) -> dict[str, Any]:
    shown = {name: row.get(name) for name in COLUMNS}
    shown["message"] = translate(row["message"], lang)
    stem = quote(row["output"], errors="replace")
    shown["links"] = [(suffix[1:], stem + quote(suffix)) for suffix in sorted(row["suffixes"])]
    return shown


def _write_csv(rows: Rows, stream: BinaryIO) -> None:
    """Excel needs a byte-order mark to show accents. Plain ASCII gets none, since a script may not expect it."""
    is_ascii = True
    with tempfile.SpooledTemporaryFile(_MOST_BYTES_HELD) as body:
        for line in _csv_lines(rows):
            data = line.encode("utf-8", "replace")
            is_ascii = is_ascii and data.isascii()
            body.write(data)
        if not is_ascii:
            stream.write(codecs.BOM_UTF8)
        body.seek(0)
        shutil.copyfileobj(body, stream)


def _csv_lines(rows: Rows) -> Iterator[str]:
    yield ",".join(COLUMNS) + "\n"
    for row in rows():
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow([csv_cell(row.get(name)) for name in COLUMNS])
        yield line.getvalue()
