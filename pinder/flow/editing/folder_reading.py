"""Reading back a folder that has been through an editor and a spreadsheet."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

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
from pinder.flow.layout.source import toml_hint
from pinder.flow.overrides import parse_overrides

_KEYS = {"format": int, "dialect": str, "title": list, "arrays": list, "control": dict, "options": dict}
_OPTIONAL_KEYS = {"source_sha256": str, "switched": list, "unused": dict}


class Folder(NamedTuple):
    """`deck` is not yet fitted to its fields. `source_sha256` is that of the deck the folder was made from."""

    deck: FlowDeck
    files: list[Path]
    source_sha256: str


def read_folder(folder: Path) -> Folder:
    path = folder / SETTINGS_FILE
    settings, found = _read_settings(path)
    layout = _layout(settings, folder)
    values = _control_values(settings, layout, str(path), found)
    values = {**layout.fixed_values, **values}
    if "DIML" not in values or "DIMW" not in values:
        raise DeckError(found)
    rows, columns = int(values["DIML"]), int(values["DIMW"])
    if faults := [Diagnostic("error", message, str(path)) for _, message in grid_faults(rows, columns)]:
        raise DeckError([*found, *faults])
    by_name = {file.name.upper(): file for file in folder.iterdir()}
    files = {name: by_name.get(f"{name}.CSV", folder / f"{name}.csv") for name in layout.array_names}
    arrays = {}
    for spec in layout.arrays:
        try:
            sheet = read_csv(read_bytes(files[spec.name]), str(files[spec.name]))
            arrays[spec.name] = array_in(sheet, spec.shape(rows, columns))
            found += sheet.notes
        except DeckError as error:
            found += error.diagnostics
    if has_errors(found):
        raise DeckError(found)
    control = {name: values[name] for name in layout.fields}
    options = layout.options_held([word for word in layout.switches if values[word]])
    title = title_cards(settings["title"], layout.title_cards, str(path))
    unused = {
        key: tuple(map(str, lines)) for key, lines in settings.get("unused", {}).items() if isinstance(lines, list)
    }
    deck = FlowDeck(
        layout, title, control, options, arrays, layout.usual_conventions, reading_notes=(*found,), unused=unused
    )
    return Folder(replace(deck, origin=str(folder)), [path, *files.values()], settings.get("source_sha256", ""))


def _layout(settings: dict[str, Any], folder: Path) -> Layout:
    name = settings["dialect"]
    dialect = load_dialect(folder / Path(name).name if is_layout_file(name) else name)
    switched = frozenset(str(word).upper() for word in settings["switched"]) if "switched" in settings else None
    return dialect.layout_for([str(array).upper() for array in settings["arrays"]], switched)


def _read_settings(path: Path) -> tuple[dict[str, Any], list[Diagnostic]]:
    lines, notes = read_lines(read_bytes(path), str(path))
    try:
        settings = {key.lower(): value for key, value in tomllib.loads("\n".join(lines)).items()}
    except (ValueError, RecursionError) as error:
        number = int(place[1]) if (place := re.search(r"line (\d+)", str(error))) else len(lines)
        text = lines[number - 1]
        hint = toml_hint(text)
        raise DeckError(
            [Diagnostic("error", f"this is not TOML: {error}", str(path), number, None, text, hint)]
        ) from None
    if isinstance(settings.get("format"), int) and settings["format"] > FOLDER_FORMAT:
        raise refusal(f"the folder has format {settings['format']}, from a later pinder than this one", str(path))
    known = _KEYS | _OPTIONAL_KEYS
    for key, value in settings.items():
        if key not in known:
            raise refusal(f"unknown key {key}", str(path), suggestion(key, known))
        if not isinstance(value, known[key]):
            raise refusal(f"{key} should be of type {known[key].__name__}", str(path))
    if missing := [key for key in _KEYS if key not in settings]:
        raise refusal(f"{', '.join(missing)} must be given", str(path))
    return settings, notes


def _control_values(settings: dict[str, Any], layout: Layout, file: str, found: list[Diagnostic]) -> dict[str, float]:
    given = {name.upper(): value for name, value in (*settings["control"].items(), *settings["options"].items())}
    wanted, values = [*layout.fields, *layout.switches], dict[str, float]()
    for name in dict.fromkeys((*wanted, *given)):
        if name not in wanted:
            message = f"a {layout.dialect} deck has no {name}"
            found.append(Diagnostic("error", message, file, hint=suggestion(name, wanted)))
        elif given.get(name, UNKNOWN) == UNKNOWN:
            found.append(Diagnostic("error", f"{name} must still be typed", file))
        elif name in layout.switches and name not in SWITCHES:
            values[name] = given[name] is True
        else:
            try:
                values |= parse_overrides({name: given[name]}, origin="")
            except DeckError as error:
                found += [Diagnostic("error", each.message, file) for each in error.diagnostics]
    return values
