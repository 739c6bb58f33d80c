"""A result that is about a flow run, and is saved beside that run's own files."""

from pinder.cards.cards import Cards
from pinder.flow.result import FlowResult
from pinder.printing.files import Writer
from pinder.printing.result import Result, TemplateSource


class DerivedResult(Result):
    """Its files are named NAME.KIND.lst and so on, so that they do not replace the run's."""

    def __init__(self, rerun: FlowResult) -> None:
        self.rerun = rerun
        self.length_unit = rerun.length_unit

    @property
    def cards(self) -> Cards:
        return self.rerun.cards

    @property
    def title(self) -> list[str]:
        return self.rerun.title

    def _data_files(self) -> dict[str, Writer]:
        return {}

    def writers(self, lang: str = "es", templates: TemplateSource = None, report: bool = False) -> dict[str, Writer]:
        return {f".{self.kind}{suffix}": write for suffix, write in super().writers(lang, templates, report).items()}
