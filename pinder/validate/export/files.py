"""The files of an export. Their names are fixed, so no deck's name or title can spoil one."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pinder.cards.diagnostics import Diagnostic
from pinder.flow.deck import FlowDeck
from pinder.printing.files import Writer, bytes_writer, protect_inputs, text_writer, write_files
from pinder.validate.export import mf6
from pinder.validate.export.gaps import find_gaps, gaps_text

if TYPE_CHECKING:
    from pinder.flow.result import FlowResult

NOTES_FILE, CSV_FILE, NETCDF_FILE = "modflow-notes.txt", "heads.csv", "heads.nc"


class Export(NamedTuple):
    """The files written, and what does not carry over to MODFLOW 6."""

    paths: list[Path]
    gaps: list[Diagnostic]


def write_mf6(deck: FlowDeck, folder: Path) -> Export:
    """Write the deck's MODFLOW 6 model without running anything."""
    return write_export(deck, folder, ["mf6"])


def write_export(deck: FlowDeck, folder: Path, formats: Collection[str], result: "FlowResult | None" = None) -> Export:
    """Write all the files or none. The formats `csv` and `netcdf` need the deck's `result`."""
    inputs = [deck.cards.path] if deck.cards and deck.cards.path else []
    writers, gaps = _head_writers(formats, result), []
    if "mf6" in formats:
        protect_inputs([folder / name for name in mf6.WRITTEN_BY_MODFLOW], inputs)
        gaps = find_gaps(deck, result)
        writers |= _model_writers(deck, gaps)
    return Export(write_files({folder / name: write for name, write in writers.items()}, inputs), gaps)


def _head_writers(formats: Collection[str], result: "FlowResult | None") -> dict[str, Writer]:
    if not {"csv", "netcdf"}.intersection(formats):
        return {}
    if result is None:
        raise ValueError("heads cannot be exported without a result")
    from pinder.validate.export.heads import write_csv, write_netcdf

    known = {"csv": (CSV_FILE, write_csv), "netcdf": (NETCDF_FILE, write_netcdf)}
    return {name: partial(write, result) for kind, (name, write) in known.items() if kind in formats}


def _model_writers(deck: FlowDeck, gaps: Sequence[Diagnostic]) -> dict[str, Writer]:
    model = {name: bytes_writer(content) for name, content in mf6.input_files(deck).items()}
    return {NOTES_FILE: text_writer(gaps_text(deck, gaps)), **model}
