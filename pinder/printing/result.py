"""What the result of every kind of deck offers."""

import json
import warnings
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import Diagnostic
from pinder.cards.history import History
from pinder.messages import Message, msg, translate
from pinder.printing.charts import Picture
from pinder.printing.environment import Templates, load_templates
from pinder.printing.files import StaleFileWarning, Writer, text_writer, write_files
from pinder.version import __version__

JSON_SCHEMA = 1
_OPTIONAL_SUFFIXES = (".pch", ".html", ".validation.csv", ".rain.csv", ".runoff.csv")
_LISTING_IN_REPORT = 2_000_000
TemplateSource = str | Path | Templates | None


class Result(ABC):
    kind: str
    status: str = "completed"
    length_unit: str = "m"
    report_template = "common/report.html"

    @property
    @abstractmethod
    def cards(self) -> Cards:
        """The deck's cards."""

    @property
    @abstractmethod
    def title(self) -> list[str]:
        """The deck's title lines."""

    @property
    @abstractmethod
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Everything noticed while reading and running."""

    @abstractmethod
    def summary(self) -> list[Message]:
        """A few lines for the terminal and the report."""

    @abstractmethod
    def _findings(self) -> dict[str, Any]:
        """This kind's part of the JSON."""

    @abstractmethod
    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        """What the listing's template sees."""

    @abstractmethod
    def _data_files(self) -> dict[str, Writer]:
        """The files beside the listing and the JSON, by suffix."""

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        """The report's plots."""
        return []

    @property
    def inputs(self) -> list[Path]:
        """The files that this result was computed from."""
        return [self.cards.path] if self.cards.path else []

    @property
    def warnings(self) -> list[str]:
        """The diagnostics in English, one line each. They are plain strings, which any serialiser takes."""
        return [finding.headline.translated("en") for finding in self.diagnostics]

    @property
    def _history(self) -> History:
        return History()

    @property
    def provenance(self) -> dict[str, Any]:
        """`input_sha256`; for a deck edited in Python, also what was `edited` and the file's `source_sha256`."""
        history = self._history
        if not history.edited:
            return {"input_sha256": self.cards.sha256}
        source = {"source_sha256": history.source_sha256} if history.source_sha256 else {}
        return {"input_sha256": history.sha256, **source, "edited": sorted(history.edited)}

    def as_json(self) -> dict[str, Any]:
        """The run's record, as NAME.json holds it."""
        return {
            "schema": JSON_SCHEMA,
            "kind": self.kind,
            "status": self.status,
            "version": __version__,
            **self.provenance,
            "warnings": self.warnings,
            **self._findings(),
        }

    def listing(self, lang: str = "es", templates: TemplateSource = None) -> str:
        """The line-printer listing."""
        return "".join(self._listing_pieces(lang, load_templates(templates)))

    def report(self, lang: str = "es", templates: TemplateSource = None) -> str:
        """One self-contained HTML page, with plots and the listing."""
        return "".join(self._report_pieces(lang, load_templates(templates)))

    def writers(self, lang: str = "es", templates: TemplateSource = None, report: bool = False) -> dict[str, Writer]:
        """For each suffix, a function that writes that file to a binary stream. The JSON comes last."""
        listing = text_writer(self._listing_pieces(lang, load_templates(templates)))
        page = {".html": text_writer(self._report_pieces(lang, load_templates(templates)))} if report else {}
        return {".lst": listing, **self._data_files(), **page, ".json": json_writer(self.as_json())}

    def save(
        self,
        directory: str | Path,
        *,
        name: str | None = None,
        lang: str = "es",
        templates: TemplateSource = None,
        report: bool = False,
        protect: Collection[Path] = (),
    ) -> list[Path]:
        """Write the listing, data files and JSON as `name` plus a suffix, and return their paths.

        Neither the inputs nor the files in `protect` are ever overwritten. `lang` is `es` or `en`, `templates` a
        folder of overrides, and `report` adds the HTML page. If a file cannot be replaced, DeckError names it and the
        old set stays. A punched deck or page left by an earlier run raises a StaleFileWarning.
        """
        writers = self.writers(lang, templates, report)
        stem = name or self.cards.name
        targets = {Path(directory, stem + suffix): write for suffix, write in writers.items()}
        inputs = {*self.inputs, *protect}
        written = write_files(targets, inputs)
        _warn_of_stale_files(written, inputs)
        return written

    @property
    def _template_folder(self) -> str:
        return self.kind

    def _words(self, lang: str, templates: Templates) -> dict[str, Any]:
        return templates.words(self._template_folder, lang, self.length_unit)

    def _listing_pieces(self, lang: str, templates: Templates) -> Iterator[str]:
        words = self._words(lang, templates)
        context: dict[str, Any] = {"words": words, **self._listing_context(templates, words)}
        if "warnings" in context:
            context["warnings"] = [translate(line, lang) for line in context["warnings"]]
        return templates.render(f"{self._template_folder}/listing.txt", context)

    def _report_context(self, lang: str, templates: Templates) -> dict[str, Any]:
        """What the report's template sees beside its title and pictures."""
        listing = []
        size = 0
        for piece in self._listing_pieces(lang, templates):
            listing.append(piece[: _LISTING_IN_REPORT - size])
            size += len(piece)
            if size >= _LISTING_IN_REPORT:
                break
        return {"listing": "".join(listing), "listing_is_cut": size >= _LISTING_IN_REPORT}

    def _report_pieces(self, lang: str, templates: Templates) -> Iterator[str]:
        from pinder.printing.plots import picture_uri

        words = self._words(lang, templates)
        context = {
            "words": words,
            "title": [line for line in self.title if line] or [self.cards.name],
            "summary": [translate(line, lang) for line in self.summary()],
            "warnings": [finding.headline.translated(lang) for finding in self.diagnostics],
            "pictures": ({"title": picture.title, "uri": picture_uri(picture)} for picture in self._pictures(words)),
        }
        return templates.render(self.report_template, context | self._report_context(lang, templates))


def _warn_of_stale_files(written: list[Path], inputs: Collection[Path]) -> None:
    """They are not deleted: a punched deck may be the only copy of a long run's state."""
    record = written[-1]
    for suffix in _OPTIONAL_SUFFIXES:
        path = record.with_suffix(suffix)
        if path not in written and path.is_file() and path.resolve() not in map(Path.resolve, map(Path, inputs)):
            message = msg("{path} is not from this run, and may not match {record}", path=path, record=record.name)
            warnings.warn(message, StaleFileWarning, stacklevel=3)


def json_writer(document: dict[str, Any]) -> Writer:
    """One top-level key a line: readable, and far quicker than indenting every value."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
    entries = [f" {encode(key)}: {encode(value)}" for key, value in document.items()]
    return text_writer("{\n" + ",\n".join(entries) + "\n}\n")
