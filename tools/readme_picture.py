"""Draw docs/wellfield.png: the last character map of wellfield.deck, beside the same drawdowns as the report plots them.

python -m tools.readme_picture
"""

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
    result = pinder.run(ROOT / "decks" / "wellfield.deck")
    listing = result.listing()
    printed = listing[listing.rindex("MAPA ALFANUMERICO") :].splitlines()[:31]
    contours = grid_map(
        result.problem,
        f"drawdown (m), step {result.step[-1]}",
        result.drawdown[-1],
        load_templates().words("flow", "en"),
        True,
    )
    figure = Figure(figsize=(11, 4.8))
    figure.text(0.02, 0.5, "\n".join(printed), family="monospace", size=9.5, va="center", linespacing=0.92)
    axes = figure.add_axes((0.4, 0, 0.6, 1))
    axes.imshow(imread(io.BytesIO(base64.b64decode(picture_uri(contours).partition(",")[2]))))
    axes.set_axis_off()
    figure.savefig(ROOT / "docs" / "wellfield.png", dpi=110, metadata={"Software": None})
