"""The same model in the other dialect, where it fits."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.cards.options import DIALECTS
from pinder.flow.deck import FlowDeck
from pinder.flow.layout import JEGAT, LAYOUTS, PINDER, Layout
from pinder.flow.physical import build_model

_MODIFIED, _ARTESIAN, _WATER_TABLE, _LEAKY_WATER_TABLE = LAYOUTS
_DEEP_TOP = -998.0


def in_dialect(deck: FlowDeck, dialect: str | None) -> FlowDeck:
    """Values may no longer fit their fields: see `fitted`."""
    if dialect in (None, deck.dialect):
        return deck
    if dialect not in DIALECTS:
        raise refusal(f"no such dialect: {dialect}", hint=suggestion(str(dialect), DIALECTS))
    return _to_modified(deck) if dialect == JEGAT else _to_original(deck)


def _to_modified(deck: FlowDeck) -> FlowDeck:
    arrays, control = deck.arrays, deck.control
    storage = {"FACSC": control["FACS"], "FSL": control["FACS"]}
    if deck.layout is not _ARTESIAN:
        return _rebuilt(deck, _MODIFIED, storage, {"SL": arrays["S"]})
    depth = 10.0 ** max(0, math.ceil(math.log10(max(-arrays["STRT"].min(), 1) / 100)))
    inside = arrays["T"] != 0
    slab = {"PERM": arrays["T"], "TOPE": _DEEP_TOP * inside, "BOTTOM": (_DEEP_TOP - 1) * inside}
    scales = {"FACP": control["FACT"] / depth, "FACB": depth, "FTOPE": depth}
    remark = f"T is given as the PERM of a made-up slab {depth:g} m thick, with its top at {_DEEP_TOP * depth:g} m"
    return _rebuilt(deck, _MODIFIED, storage | scales, slab | {"SC": arrays["S"], "SL": arrays["S"]}, remark)


def _to_original(deck: FlowDeck) -> FlowDeck:
    model, arrays, control = build_model(deck), deck.arrays, deck.control
    has_top = model.aquifer & (deck.scaled("TOPE") != 0)
    if not has_top.any():
        layout = _LEAKY_WATER_TABLE if arrays["WTABLE"].any() or model.leaky.any() else _WATER_TABLE
        return _rebuilt(
            deck, layout, {"FACS": control["FSL"]}, {"S": arrays["SL"], "PERM": arrays["PERM"] * model.aquifer}
        )
    if (unconfined := model.aquifer & (model.initial_head < model.top)).any():
        remark = f"unconfined, while other nodes have a top; a {PINDER} aquifer is all artesian or all water table"
        raise DeckError([deck.at_values("error", "TOPE", unconfined, f"this node is {remark}")])
    thickness = np.where(model.aquifer, model.top - deck.scaled("BOTTOM"), 0)
    common = float(thickness.max()) if np.ptp(thickness[model.aquifer]) == 0 else 1.0
    scales = {"FACS": control["FACSC"], "FACT": control["FACP"] * common}
    remark = "the aquifer becomes artesian throughout; the results agree only while the heads stay above its top"
    return _rebuilt(deck, _ARTESIAN, scales, {"T": arrays["PERM"] * thickness / common, "S": arrays["SC"]}, remark)


def _rebuilt(
    deck: FlowDeck, layout: Layout, control: Mapping[str, float], arrays: Mapping[str, np.ndarray], caveat: str = ""
) -> FlowDeck:
    control, arrays = {**deck.control, **control}, {**deck.arrays, **arrays}
    found = [Diagnostic("warning", caveat, deck.file)] if caveat else []
    message = "the dialects test convergence at different moments, so heads may differ within the tolerance"
    found.append(Diagnostic("note", message, deck.file, hint="--set convergence= makes them alike"))
    return replace(
        deck,
        layout=layout,
        control={name: control.get(name, 1.0) for name in layout.fields},
        arrays={name: arrays.get(name, np.zeros(deck.shape)) for name in layout.array_names},
        cards=None,
        origin=deck.file,
        reading_notes=(*deck.reading_notes, *found),
    )
