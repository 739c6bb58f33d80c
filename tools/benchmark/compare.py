"""`pinder compare` of a large deck with its own listing, against the run that wrote the listing."""

import compileall
import json
from collections.abc import Iterator
from pathlib import Path

import pinder
from pinder.flow.punch import punch
from tools.benchmark.measure import PINDER, process_cost, verdict
from tools.benchmark.models import fan

_TURNS = 3


def measure(folder: Path) -> Iterator[bool]:
    """Whole processes, taken in turns, with all their files written."""
    compileall.compile_dir(Path(pinder.__file__).parent, quiet=1)  # as pip does when it installs
    (folder / "model.deck").write_text(punch(fan(410, 370)))
    runs = []
    comparisons = []
    for _ in range(_TURNS):
        runs.append(process_cost([*PINDER, "run", "model.deck"], folder))
        comparisons.append(process_cost([*PINDER, "compare", "model.deck", "model.lst"], folder))
    totals = json.loads((folder / "model.compare.json").read_text("utf-8"))["totals"]
    assert totals["equal"] == sum(totals.values()), totals
    run = min(runs)
    comparison = min(comparisons)
    detail = (
        f"{comparison.seconds:.2f} s and {run.seconds:.2f} s; "
        f"{totals['equal']:,} values compared in {comparison.megabytes:.0f} MB"
    )
    yield verdict("compare over run, 410 by 370", comparison.seconds / run.seconds, 4, detail)
