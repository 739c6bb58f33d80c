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

NOTES_FILE, CSV_FILE, NETCDF_FILE = "modflow-notes.txt", "heads.csv", "heads.nc"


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
    writers, gaps = _head_writers(formats, result), []
    if "mf6" in formats:
        protect_inputs([folder / name for name in mf6.WRITTEN_BY_MODFLOW], inputs)
        problem = problem_of(deck)
        gaps = find_gaps(problem, result.run if result else None)
        writers |= _model_writers(deck, problem, gaps)
    return Export(write_files({folder / name: write for name, write in writers.items()}, inputs), gaps)


def _head_writers(formats: Collection[str], result: "FlowResult | None") -> dict[str, Writer]:
    if not {"csv", "netcdf"}.intersection(formats):
        return {}
    if result is None:
        raise ValueError("heads cannot be exported without a result")
    from pinder.export.heads import write_csv, write_netcdf

    known = {"csv": (CSV_FILE, write_csv), "netcdf": (NETCDF_FILE, write_netcdf)}
    return {name: partial(write, result) for kind, (name, write) in known.items() if kind in formats}


def _model_writers(deck: AnyFlowDeck, problem: Problem, gaps: Sequence[Diagnostic]) -> dict[str, Writer]:
    model = {name: bytes_writer(content) for name, content in mf6.input_files(problem).items()}
    return {NOTES_FILE: text_writer(gaps_text(deck, problem, gaps)), **model}
