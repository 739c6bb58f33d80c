"""Layout files: where a version of Pinder's program had each value on its cards. The Pinder dialects are two of them.

`loading` finds a file, `source` reads its TOML, and `schema` turns its entries into a `Dialect`. That has one `Layout`
for each set of options that changes the cards. A new control value or array starts in `names`.
"""

from pinder.flow.layout.dialect import Dialect
from pinder.flow.layout.loading import JEGAT, PINDER, SHIPPED, is_layout_file, load_dialect
from pinder.flow.layout.names import ARRAYS, OPTION_WORDS
from pinder.flow.layout.parts import ArraySpec, ControlCard, ControlField
from pinder.flow.layout.program import Layout

__all__ = [
    "ARRAYS",
    "JEGAT",
    "LAYOUTS",
    "OPTION_WORDS",
    "PINDER",
    "SHIPPED",
    "ArraySpec",
    "ControlCard",
    "ControlField",
    "Dialect",
    "Layout",
    "is_layout_file",
    "load_dialect",
]

# Those of docs/cards.md, which share its twelve header cards. Another shipped dialect need not.
LAYOUTS = tuple(layout for name in (JEGAT, PINDER) for layout in load_dialect(name).layouts)
