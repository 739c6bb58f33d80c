"""From a well's readings as they were kept to drawdowns since the start of pumping, in the deck's units."""

import re
from typing import NamedTuple

import numpy as np

from pinder.cards.keywords.script import Script, Statement
from pinder.cards.tables.words import plain
from pinder.messages import msg
from pinder.pumptest.clock import Clock

# Whether a greater reading is more drawdown or less.
_SENSES = {"DRAWDOWN": 1, "DEPTH": 1, "HEIGHT": -1, "CHANGE": -1, "RISE": -1}
_HEADINGS = {"DRAWDOWN": "drawdown|abatimiento|descenso", "DEPTH": "depth|profundidad|^dtw"}
_ONE_READING = {
    "DRAWDOWN": msg("a drawdown"),
    "DEPTH": msg("a depth"),
    "HEIGHT": msg("a height"),
    "CHANGE": msg("a change"),
    "RISE": msg("a rise"),
}
_READINGS_AT_REST = 5
_NOTICEABLE = 0.05  # of the largest drawdown


class Readings(NamedTuple):
    """A time and a drawdown for each row of the table, and what the levels were."""

    time: np.ndarray
    drawdown: np.ndarray
    reads: str


def read_levels(script: Script, card: Statement, clock: Clock, stop: float | None) -> Readings:
    """`stop` is when the pump stopped, if it did. Rises give drawdowns counted from the level at the stop."""
    table = card.table
    time = _times(script, card, clock, stop)
    reads = _what_is_read(card, clock, time)
    static = _static_level(script, card, reads, time)
    drawdown = _SENSES[reads] * (table["LEVEL"] - static)
    if reads == "RISE":
        if stop is None:
            raise script.refusal(card, msg("READS=RISE needs the stop: add RATE 0 FROM="), "READS")
        hint = msg("if the times count from the stop, give CLOCK=STOP")
        script.reject_rows(table, time < stop, msg("a rise is read at a TIME before the pump stops"), hint)
    elif time.size:
        _check_rest(script, card, time, drawdown)
    _check_steady(script, card, reads, static, drawdown)
    return Readings(time, drawdown, reads)


def _times(script: Script, card: Statement, clock: Clock, stop: float | None) -> np.ndarray:
    if card["CLOCK"] != "STOP":
        return clock.times(card.table)
    if stop is None:
        raise script.refusal(card, msg("CLOCK=STOP needs the stop: add RATE 0 FROM="), "CLOCK")
    if card.table.timeline.origin is None:
        return card.table["TIME"] + stop
    if clock.timeline.origin is not None:
        message = msg("the readings' own dates or clock times place them; CLOCK=STOP is not needed")
        script.findings.append(script.at("note", card, message, "CLOCK"))
        return clock.times(card.table)
    message = msg("the pump is taken to stop at the first reading, {time}", time=card.table.timeline.label(0))
    script.findings.append(script.at("note", card, message, "CLOCK"))
    return card.table["TIME"] + stop


def _what_is_read(card: Statement, clock: Clock, time: np.ndarray) -> str:
    if stated := card.get("READS") or card.table.reads:
        return stated
    if "STATIC" in card:
        return "DEPTH"
    if not (time <= 0).any():
        return "DRAWDOWN"
    if named := _named_by_heading(card):
        return named
    has_own_clock = card.table.timeline.origin is not None or clock.is_stated
    return "DEPTH" if has_own_clock else "DRAWDOWN"


def _named_by_heading(card: Statement) -> str:
    source = card.table.sources.get("LEVEL")
    heading = plain(source.heading) if source else ""
    for reads, words in _HEADINGS.items():
        if re.search(words, heading):
            return reads
    return ""


def _static_level(script: Script, card: Statement, reads: str, time: np.ndarray) -> float:
    """The reading that stands for no drawdown."""
    well = card["NAME"]
    needs_static = reads in ("DEPTH", "HEIGHT")
    if "STATIC" in card:
        if not needs_static:
            message = msg("STATIC= goes with depths or heights, not with READS={reads}", reads=reads)
            script.error(card, message, "STATIC")
        return card["STATIC"]
    is_at_rest = time <= 0 if needs_static else time < 0
    if reads != "RISE" and is_at_rest.any():
        static = float(np.median(card.table["LEVEL"][_rows_at_rest(time)]))
        if static:
            message = msg(
                "well {well} is read as {reads}, from a static level of {static:g} before pumping; "
                "READS= and STATIC= override these",
                well=well,
                reads=reads,
                static=static,
            )
            script.findings.append(script.at("note", card, message))
        return static
    if needs_static and time.size:
        message = msg(
            "well {well} reads {reads}, so it needs STATIC= or a reading from before pumping", well=well, reads=reads
        )
        raise script.refusal(card, message, "READS")
    if reads == "DRAWDOWN" and "READS" not in card and _named_by_heading(card) == "DEPTH":
        message = msg("the heading says that well {well} reads depths, but they are taken as drawdowns", well=well)
        script.findings.append(script.at("warning", card, message, hint=msg("give STATIC=, or READS=DRAWDOWN")))
    return 0.0


def _rows_at_rest(time: np.ndarray) -> np.ndarray:
    """The last few before the pump starts, since a long record drifts."""
    in_order = np.argsort(time, kind="stable")
    at_rest = in_order[: np.count_nonzero(time <= 0)]
    return at_rest[-_READINGS_AT_REST:]


def _check_rest(script: Script, card: Statement, time: np.ndarray, drawdown: np.ndarray) -> None:
    rows = _rows_at_rest(time)
    if not rows.size or not (time > 0).any():
        return
    if np.abs(drawdown[rows[-2:]]).max() <= _NOTICEABLE * np.abs(drawdown).max():
        return
    well = card["NAME"]
    if "STATIC" in card or rows.size > 1:
        message = msg("well {well} is not at its static level at time 0; check START and STATIC=", well=well)
    elif card.table.timeline.origin is not None:
        message = msg("well {well} has drawdown at the start; if pumping began before then, give START", well=well)
    else:
        message = msg(
            "well {well} has drawdown at time 0; if its readings are depths to water, give STATIC=", well=well
        )
    script.findings.append(script.at_row("warning", card.table, int(rows[-1]), message, columns=("LEVEL",)))


def _check_steady(script: Script, card: Statement, reads: str, static: float, drawdown: np.ndarray) -> None:
    """STEADY is a drawdown, but beside depths it is easily given as one more depth."""
    if "STEADY" not in card or not static:
        return
    as_level = _SENSES[reads] * (card["STEADY"] - static)
    expected = drawdown.max() if drawdown.size else as_level
    if as_level > 0 and abs(as_level - expected) < abs(card["STEADY"] - expected) / 2:
        message = msg(
            "STEADY= is taken as a drawdown, but looks like {level}, as STATIC= is", level=_ONE_READING[reads]
        )
        hint = msg("if so, give STEADY={drawdown:.6g}", drawdown=as_level)
        script.findings.append(script.at("warning", card, message, "STEADY", hint))
