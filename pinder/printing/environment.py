"""Rendering templates. A user's own templates override the shipped ones, and then all run in a sandbox."""

import contextlib
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from jinja2.sandbox import ImmutableSandboxedEnvironment

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal
from pinder.cards.options import LANGUAGES
from pinder.messages import cause_of, msg
from pinder.printing.filters import FILTERS, fill
from pinder.printing.shipped import shipped_folder
from pinder.version import __version__

__all__ = ["Templates", "fill", "load_templates"]

_PIECES_JOINED = 100


class _Environment(jinja2.Environment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        if type(obj) is dict and attribute in obj:  # the usual case, and a key such as "values" must win
            return obj[attribute]
        return super().getattr(obj, attribute)


class _Sandbox(_Environment, ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, np.ndarray | np.generic):  # their methods can write files
            return attr in ("shape", "size", "ndim")
        return super().is_safe_attribute(obj, attr, value)


class _BytecodeCache(jinja2.FileSystemBytecodeCache):
    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        with contextlib.suppress(OSError):  # only a saving of time
            super().dump_bytecode(bucket)


def _bytecode_cache() -> jinja2.BytecodeCache | None:
    """Compiled templates, in Jinja's private folder for this user."""
    try:
        return _BytecodeCache(pattern=f"pinder-{__version__}-shipped-%s.cache")
    except (OSError, RuntimeError):
        return None


class Templates:
    """The shipped templates, under the files of `folder` where it has them."""

    def __init__(self, folder: Path | None = None) -> None:
        if folder is not None and not folder.is_dir():
            raise refusal(msg("no such folder of templates"), str(folder))
        self._folders = [*([folder] if folder else []), shipped_folder("templates")]
        self._settings: dict[str, dict[str, Any]] = {}
        environment_type = _Sandbox if folder else _Environment
        self._environment = environment_type(
            loader=jinja2.FileSystemLoader(self._folders, encoding="utf-8-sig"),
            autoescape=jinja2.select_autoescape(["html"]),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            auto_reload=folder is not None,
            bytecode_cache=None if folder else _bytecode_cache(),
        )
        self._environment.filters.update(FILTERS)
        self._environment.globals["version"] = __version__

    def settings(self, name: str) -> dict[str, Any]:
        """A TOML file of wording or symbols. A user's copy need hold only the keys it changes."""
        if name not in self._settings:
            merged: dict[str, Any] = {}
            for path in (folder / name for folder in reversed(self._folders)):
                try:
                    if path.is_file():
                        merged = _merge(merged, tomllib.loads(path.read_text("utf-8-sig")))
                except (OSError, ValueError) as error:
                    raise refusal(msg("cannot read the template: {cause}", cause=cause_of(error)), str(path)) from None
            self._settings[name] = merged
        return self._settings[name]

    def words(self, kind: str, lang: str, length_unit: str = "m") -> dict[str, Any]:
        """A kind's wording, on top of the wording that all kinds share."""
        if lang not in LANGUAGES:
            hint = msg("known: {names}", names=", ".join(LANGUAGES))
            raise refusal(msg("no such language: {lang}", lang=lang), hint=hint)
        words = {**self.settings(f"common/{lang}.toml"), **self.settings(f"{kind}/{lang}.toml"), "lang": lang}
        return words if length_unit == "m" else _reworded(words, words[length_unit])

    def render(self, name: str, context: Mapping[str, Any]) -> Iterator[str]:
        """The text in pieces, so that a large listing need not be held whole."""
        try:
            pieces = self._environment.get_template(name).generate(context)
            while several := list(islice(pieces, _PIECES_JOINED)):
                yield "".join(several)
        except DeckError:
            raise
        except Exception as error:
            if len(self._folders) == 1:
                raise
            raise DeckError([_template_fault(error, name)]) from None


@lru_cache(maxsize=1)
def _shipped_templates() -> Templates:
    return Templates()


def load_templates(folder: str | Path | Templates | None = None) -> Templates:
    """The shipped templates, under the overrides in a folder if one is given."""
    if isinstance(folder, Templates):
        return folder
    return _shipped_templates() if folder is None else Templates(Path(folder))


def _reworded(wording: Any, replacements: Mapping[str, str]) -> Any:
    if isinstance(wording, str):
        return re.sub(r"\$?\w+", lambda word: replacements.get(word[0], word[0]), wording)
    if isinstance(wording, dict):
        return {key: _reworded(value, replacements) for key, value in wording.items()}
    return [_reworded(value, replacements) for value in wording] if isinstance(wording, list) else wording


def _merge(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    for key, value in over.items():
        if key in under and type(value) is not type(under[key]):
            raise ValueError(msg("{key} should be a {type}", key=key, type=type(under[key]).__name__))
    nested = {key: _merge(under[key], value) for key, value in over.items() if isinstance(under.get(key), dict)}
    return under | over | nested


def _template_fault(error: Exception, name: str) -> Diagnostic:
    file = name
    line = None
    frame = error.__traceback__
    while frame:  # Jinja adds a frame for each template line
        if frame.tb_frame.f_code.co_filename.endswith((".txt", ".html")):
            file = frame.tb_frame.f_code.co_filename
            line = frame.tb_lineno
        frame = frame.tb_next
    cause = getattr(error, "message", None) or cause_of(error)
    return Diagnostic("error", msg("the template fails: {cause}", cause=cause), file, line)
