"""A study in a caller's hands, who may edit its flow deck or give further options."""

from dataclasses import replace

from pinder.cards.diagnostics import refusal
from pinder.cards.options import Options
from pinder.dialects import job as flow_job
from pinder.flow.editing.snapshots import lock
from pinder.messages import msg
from pinder.study.deck import StudyDeck, build


def editable(deck: StudyDeck) -> StudyDeck:
    """Its problem follows from its flow deck, so only that can be edited."""
    lock(deck.problem)
    return replace(deck, flow=flow_job.editable(deck.flow))


def revise(deck: StudyDeck, options: Options) -> StudyDeck:
    """Takes a copy that no caller holds, and builds it again if its flow deck has changed."""
    flow = flow_job.revise(deck.flow, options)
    if not (flow.history.edited or options.cards or options.conventions):
        return deck
    script = deck.script
    if script.history.edited & {"policy", "problem"}:
        message = msg("the study's policy or problem was edited, and a change to its flow deck would undo that")
        raise refusal(message, script.cards.file)
    own_findings = [finding for finding in script.findings if finding not in deck.flow.diagnostics]
    script.findings = [*own_findings, *flow.diagnostics]
    rebuilt = build(script, flow)
    script.findings = list(dict.fromkeys(script.findings))
    if flow.history.edited:
        script.history = replace(
            script.history,
            fingerprints={**script.history.fingerprints, "flow": flow.history.sha256},
            edited=script.history.edited | flow.history.edited,
        )
    return replace(rebuilt, multiples=deck.multiples)
