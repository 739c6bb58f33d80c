"""Reading back a folder that has been through an editor and a spreadsheet."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, has_errors, refusal, suggestion
from pinder.cards.intake import read_lines
from pinder.cards.sources import read_bytes
from pinder.cards.spreadsheet import read_csv
from pinder.flow.checks.validity import grid_faults
from pinder.flow.deck import FlowDeck
from pinder.flow.editing.building import title_cards
from pinder.flow.editing.folder_writing import FOLDER_FORMAT, SETTINGS_FILE, UNKNOWN
from pinder.flow.editing.grid_reading import array_in
from pinder.flow.layout import Layout, is_layout_file, load_dialect
from pinder.flow.layout.names import SWITCHES
from pinder.flow.layout.source import not_toml
from pinder.flow.overrides import parse_overrides
from pinder.messages import msg

_KEYS = {"format": int, "dialect": str, "title": list, "arrays": list, "control": dict, "options": dict}
_OPTIONAL_KEYS = {"source_sha256": str, "switched": list, "unused": dict}


class Folder(NamedTuple):
    """`deck` is not yet fitted to its fields. `source_sha256` is that of the deck the folder was made from."""

    deck: FlowDeck
    files: list[Path]
    source_sha256: str


def read_folder(folder: Path) -> Folder:
    """Raises DeckError, with the faults of `deck.toml` and of every array's file."""
    path = folder / SETTINGS_FILE
    settings, findings = _read_settings(path)
    layout = _layout(settings, folder)
    values = {**layout.fixed_values, **_control_values(settings, layout, str(path), findings)}
    if "DIML" not in values or "DIMW" not in values:
        raise DeckError(findings)
    grid = (int(values["DIML"]), int(values["DIMW"]))
    if faults := [Diagnostic("error", message, str(path)) for _, message in grid_faults(*grid)]:
        raise DeckError([*findings, *faults])
    files = _array_files(folder, layout)
    arrays = _read_arrays(files, layout, grid, findings)
    if has_errors(findings):
        raise DeckError(findings)
    deck = FlowDeck(
        layout=layout,
        title=title_cards(settings["title"], layout.title_cards, str(path)),
        control={name: values[name] for name in layout.fields},
        options=layout.options_held([word for word in layout.switches if values[word]]),
        arrays=arrays,
        conventions=layout.usual_conventions,
        reading_notes=tuple(findings),
        origin=str(folder),
        unused=_unused_cards(settings),
    )
    return Folder(deck, [path, *files.values()], settings.get("source_sha256", ""))


def _read_settings(path: Path) -> tuple[dict[str, Any], list[Diagnostic]]:
    file = str(path)
    lines, notes = read_lines(read_bytes(path), file)
    try:
        written = tomllib.loads("\n".join(lines))
    except (ValueError, RecursionError) as error:
        raise not_toml(error, file, lines, len(lines)) from None
    settings = {key.lower(): value for key, value in written.items()}
    version = settings.get("format")
    if isinstance(version, int) and version > FOLDER_FORMAT:
        raise refusal(msg("the folder has format {version}, from a later pinder than this one", version=version), file)
    known = _KEYS | _OPTIONAL_KEYS
    for key, value in settings.items():
        if key not in known:
            raise refusal(msg("unknown key {key}", key=key), file, suggestion(key, known))
        if not isinstance(value, known[key]):
            raise refusal(msg("{key} should be of type {type}", key=key, type=known[key].__name__), file)
    if missing := [key for key in _KEYS if key not in settings]:
        raise refusal(msg("{keys} must be given", keys=", ".join(missing)), file)
    return settings, notes


def _layout(settings: dict[str, Any], folder: Path) -> Layout:
    name = settings["dialect"]
    dialect = load_dialect(folder / Path(name).name if is_layout_file(name) else name)
    arrays = [str(array).upper() for array in settings["arrays"]]
    if "switched" not in settings:
        return dialect.layout_for(arrays)
    return dialect.layout_for(arrays, frozenset(str(word).upper() for word in settings["switched"]))


def _control_values(
    settings: dict[str, Any], layout: Layout, file: str, findings: list[Diagnostic]
) -> dict[str, float]:
    """With the options, as 1 or 0. One that cannot be used is left out, and adds to `findings`."""
    given = {name.upper(): value for name, value in (*settings["control"].items(), *settings["options"].items())}
    wanted = [*layout.fields, *layout.switches]
    values: dict[str, float] = {}
    for name in dict.fromkeys((*wanted, *given)):
        if name not in wanted:
            message = msg("a {dialect} deck has no {name}", dialect=layout.dialect, name=name)
            findings.append(Diagnostic("error", message, file, hint=suggestion(name, wanted)))
        elif given.get(name, UNKNOWN) == UNKNOWN:
            findings.append(Diagnostic("error", msg("{name} must still be typed", name=name), file))
        elif name in layout.switches and name not in SWITCHES:  # an option of the layout file's own
            values[name] = given[name] is True
        else:
            try:
                values |= parse_overrides({name: given[name]}, origin="")
            except DeckError as error:
                findings += [Diagnostic("error", fault.message, file) for fault in error.diagnostics]
    return values


def _array_files(folder: Path, layout: Layout) -> dict[str, Path]:
    """Their names may have changed case."""
    by_upper_name = {file.name.upper(): file for file in folder.iterdir()}
    return {name: by_upper_name.get(f"{name}.CSV", folder / f"{name}.csv") for name in layout.array_names}


def _read_arrays(
    files: dict[str, Path], layout: Layout, grid: tuple[int, int], findings: list[Diagnostic]
) -> dict[str, np.ndarray]:
    arrays = {}
    for spec in layout.arrays:
        path = files[spec.name]
        try:
            sheet = read_csv(read_bytes(path), str(path))
            arrays[spec.name] = array_in(sheet, spec.shape(*grid))
            findings += sheet.notes
        except DeckError as error:
            findings += error.diagnostics
    return arrays


def _unused_cards(settings: dict[str, Any]) -> dict[str, tuple[str, ...]]:
    unused = settings.get("unused", {})
    return {key: tuple(map(str, lines)) for key, lines in unused.items() if isinstance(lines, list)}
