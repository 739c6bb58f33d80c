"""The files of an export. Their names are fixed, so no deck's name or title can spoil one."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pinder.cards.diagnostics import Diagnostic
from pinder.dialects.job import problem_of
from pinder.export import mf6
from pinder.export.gaps import find_gaps, gaps_text
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.problem import Problem
from pinder.printing.files import Writer, bytes_writer, protect_inputs, text_writer, write_files

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult

NOTES_FILE = "modflow-notes.txt"
CSV_FILE = "heads.csv"
NETCDF_FILE = "heads.nc"


class Export(NamedTuple):
    """The files written, and what does not carry over to MODFLOW 6."""

    paths: list[Path]
    gaps: list[Diagnostic]


def write_mf6(deck: AnyFlowDeck, folder: Path) -> Export:
    """Write the deck's MODFLOW 6 model without running anything."""
    return write_export(deck, folder, ["mf6"])


def write_export(
    deck: AnyFlowDeck, folder: Path, formats: Collection[str], result: "FlowResult | None" = None
) -> Export:
    """Write all the files or none. The formats `csv` and `netcdf` need the deck's `result`."""
    inputs = [deck.cards.path] if deck.cards and deck.cards.path else []
    writers = _head_writers(formats, result)
    gaps = []
    if "mf6" in formats:
        protect_inputs([folder / name for name in mf6.WRITTEN_BY_MODFLOW], inputs)
        problem = problem_of(deck)
        gaps = find_gaps(problem, result.run if result else None)
        writers |= _model_writers(deck, problem, gaps)
    writers_by_path = {folder / name: writer for name, writer in writers.items()}
    return Export(write_files(writers_by_path, inputs), gaps)


def _head_writers(formats: Collection[str], result: "FlowResult | None") -> dict[str, Writer]:
    if "csv" not in formats and "netcdf" not in formats:
        return {}
    if result is None:
        raise ValueError("heads cannot be exported without a result")
    from pinder.export.heads import write_csv, write_netcdf

    writers: dict[str, Writer] = {}
    if "csv" in formats:
        writers[CSV_FILE] = partial(write_csv, result)
    if "netcdf" in formats:
        writers[NETCDF_FILE] = partial(write_netcdf, result)
    return writers


def _model_writers(deck: AnyFlowDeck, problem: Problem, gaps: Sequence[Diagnostic]) -> dict[str, Writer]:
    model = {name: bytes_writer(content) for name, content in mf6.input_files(problem).items()}
    return {NOTES_FILE: text_writer(gaps_text(deck, problem, gaps)), **model}
