"""The model that is calibrated: a flow deck, by itself or under a study's periods."""

from dataclasses import dataclass, replace

from pinder.cards.attachments import Attachment, named_within
from pinder.cards.diagnostics import DeckError
from pinder.cards.intake import take_in
from pinder.cards.keywords.reader import read_script
from pinder.cards.keywords.script import Script, Statement
from pinder.cards.keywords.tokens import opening_marker
from pinder.cards.options import Options
from pinder.dialects.attached import attached_deck
from pinder.dialects.job import problem_of
from pinder.flow.any_deck import AnyFlowDeck
from pinder.flow.numerics.problem import Problem
from pinder.messages import msg
from pinder.study import deck as studies
from pinder.study.grammar import GRAMMAR as STUDY_GRAMMAR


@dataclass(frozen=True, eq=False)
class Subject:
    """A flow deck, and the *STUDY script that names it, if there is one."""

    flow: AnyFlowDeck
    study: Script | None = None

    @property
    def editable_parts(self) -> list[object]:
        """What a caller may have changed since the deck was read."""
        cards = self.study.statements if self.study else []
        return [self.flow.control, self.flow.arrays, [(card.given, card.table.columns) for card in cards]]

    def problem_for(self, flow: AnyFlowDeck) -> Problem:
        """With `flow` in place of its own deck. A study runs at today's pumping, whatever its alternatives."""
        if self.study is None:
            return problem_of(flow)
        study = studies.build(replace(self.study, findings=[]), flow)
        if not study.policy.periods:
            return study.problem
        return study.policy.applied_to(study.problem, 1.0)


def read_subject(script: Script) -> Subject:
    """From the file that the DECK card names. Raises DeckError."""
    card = script["DECK"]
    attachment = script.open(card)
    cards = take_in(*attachment)[0]
    if opening_marker(cards.lines) != "STUDY":
        script.attachments.pop()  # it is opened again as a flow deck
        return Subject(attached_deck(script, card))
    try:
        study = studies.build(read_script(cards, STUDY_GRAMMAR, _options_for_study(script, card)))
    except DeckError as error:
        raise DeckError([*script.findings, *error.diagnostics]) from None
    script.findings += study.diagnostics
    script.attachments += study.script.attachments
    if "DIALECT" in card:
        script.error(card, msg("the study names its own flow deck, so DIALECT= belongs there"), "DIALECT")
    without_opener = replace(study.script.options, opener=None)
    return Subject(study.flow, replace(study.script, options=without_opener))


def _options_for_study(script: Script, card: Statement) -> Options:
    """The study's files lie beside the study."""
    options = script.options
    if "ITMAX" in card:
        options = replace(options, cards={"ITMAX": card["ITMAX"], **options.cards})
    open_beside_deck = options.opener
    if open_beside_deck is None:
        return options

    def open_beside_study(name: str) -> Attachment:
        return open_beside_deck(named_within(card["FILE"], name))

    return replace(options, opener=open_beside_study)
