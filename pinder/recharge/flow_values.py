"""Recharge in the terms of a flow deck, as the `flow_deck` entry of a result."""

MILLIMETRE = 1e3  # that depth of water, in m³ per km²


def as_qre(depth: float, seconds: float) -> dict[str, float]:
    """A depth of water in metres, spread over the aquifer in that time."""
    return {"QRE": depth / seconds}


def as_pump(volume: float, seconds: float) -> dict[str, float]:
    """A volume in m³ that enters at one node in that time. PUMP is positive out."""
    return {"PUMP": -volume / seconds}
