"""What the results of all companion decks have in common."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pinder.cards.cards import Cards
from pinder.cards.diagnostics import DeckError, Diagnostic, Severity
from pinder.cards.history import History
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.options import LANGUAGES
from pinder.messages import Message, translate, worded
from pinder.printing.environment import Templates, fill, load_templates
from pinder.printing.files import Writer, text_writer
from pinder.printing.result import Result
from pinder.printing.tabular import Columns, csv_text, figure

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Remark:
    """Something found while running, worded under `[remarks]` in the kind's templates."""

    key: str
    statement: Statement
    values: Mapping[str, Any] = field(default_factory=dict)
    severity: Severity = "warning"

    def worded(self, words: Mapping[str, Any]) -> str:
        """In the language of `words`. A value may be a number, plain text or a message."""
        shown = {
            name: translate(value, words["lang"]) if isinstance(value, str) else figure(value, ".4g")
            for name, value in self.values.items()
        }
        return fill(words["remarks"][self.key], shown)

    def diagnose(self, script: Script, length_unit: str = "m") -> Diagnostic:
        return script.at(self.severity, self.statement, self.message(script.kind, length_unit))

    def message(self, kind: str, length_unit: str = "m") -> Message:
        """As the shipped templates of a kind of deck word it."""
        templates = load_templates()
        return worded({lang: self.worded(templates.words(kind, lang, length_unit)) for lang in LANGUAGES})

    def refusal(self, script: Script) -> DeckError:
        """The same, as the error that stops the deck."""
        return DeckError([*script.findings, replace(self, severity="error").diagnose(script)])


class CompanionResult(Result):
    """`table` is the main table, which is also the CSV file; `frame` is the same as a data frame."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self.kind = script.kind
        self.remarks: list[Remark] = []

    @property
    @abstractmethod
    def table(self) -> Columns: ...

    @abstractmethod
    def _values(self) -> dict[str, Any]:
        """This kind's part of the JSON, which may hold arrays and NaN."""

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        """What the listing's template sees beside `_values`, `table` and the title."""
        return {}

    @property
    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(dict(self.table))

    @property
    def cards(self) -> Cards:
        return self.script.cards

    @property
    def title(self) -> list[str]:
        return self.script.title

    @property
    def inputs(self) -> list[Path]:
        return self.script.inputs

    @property
    def _history(self) -> History:
        return self.script.history

    @cached_property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return (*self.script.findings, *(remark.diagnose(self.script, self.length_unit) for remark in self.remarks))

    def _findings(self) -> dict[str, Any]:
        return plain({"title": self.title, **self._values()})

    def _data_files(self) -> dict[str, Writer]:
        return {".csv": text_writer(csv_text(self.table))}

    def _listing_context(self, templates: Templates, words: Mapping[str, Any]) -> dict[str, Any]:
        return {
            **self._values(),
            "title": self.title,
            "table": dict(self.table),
            "warnings": [finding.headline for finding in self.script.findings],
            "remarks": [remark.worded(words) for remark in self.remarks],
            **self._listed(words),
        }


def plain(value: Any) -> Any:
    """As JSON takes it: lists for arrays, plain strings for messages, and None for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Message):
        return value.translated("en")
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
