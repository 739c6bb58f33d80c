"""Draw docs/fan.png: the last character map of fan.deck's listing, beside the same drawdowns as the report shows them."""

import base64
import io
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.image import imread

import pinder
from pinder.flow.pictures import grid_map
from pinder.printing.environment import load_templates
from pinder.printing.plots import picture_uri

ROOT = Path(__file__).resolve().parent.parent

if __name__ == "__main__":
    result = pinder.run(ROOT / "decks" / "fan.deck")
    listing = result.listing()
    printed = listing[listing.rindex("MAPA ALFANUMERICO") :].splitlines()[:45]
    contours = grid_map(
        result.problem, "drawdown (m), step 44", result.drawdown[-1], load_templates().words("flow", "en"), True
    )
    figure = Figure(figsize=(10, 5.6))
    figure.text(0.05, 0.5, "\n".join(printed), family="monospace", size=8, va="center", linespacing=0.92)
    axes = figure.add_axes((0.36, 0, 0.64, 1))
    axes.imshow(imread(io.BytesIO(base64.b64decode(picture_uri(contours).partition(",")[2]))))
    axes.set_axis_off()
    figure.savefig(ROOT / "docs" / "fan.png", dpi=110, metadata={"Software": None})
