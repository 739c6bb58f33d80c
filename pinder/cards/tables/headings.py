"""What a column's heading says: its name, and perhaps its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from pinder.cards.tables.words import plain
from pinder.cards.unit_names import Unit, parse_unit, plain_unit
from pinder.cards.units import DAY, FOOT
from pinder.messages import Message, joined

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_OTHER_SPELLINGS = {
    "m3/s": "m3s cms cumec cumecs m3/seg mcs",
    "m3/d": "m3d",
    "m3/h": "m3h",
    "l/s": "ls lt/s lts/s l/seg lts/seg",
    "l/min": "lpm lmin",
    "s": "seg segs",
    "m": "msnm masl mamsl mbgl mbgs mbtoc mbmp maod mts mh2o mca",
    "cm": "cmh2o",
    "ft": "fth2o",
    "in": "pulg pulgadas",
    "km2": "sqkm",
}
_SPELLINGS = {spelling: unit for unit, spellings in _OTHER_SPELLINGS.items() for spelling in spellings.split()}
_KILOPASCAL = 1 / 9.80665  # metres of fresh water
PRESSURES = {"kpa": _KILOPASCAL, "psi": 6.894757 * _KILOPASCAL, "bar": 100 * _KILOPASCAL, "mbar": _KILOPASCAL / 10}
_MILE = 5280 * FOOT
_OTHER_UNITS = {
    **{name: Unit(size, 1, 0) for name, size in PRESSURES.items()},
    **dict.fromkeys(("ha", "has", "hectares", "hectareas"), Unit(1e4, 2, 0)),
    **dict.fromkeys(("acre", "acres"), Unit(43560 * FOOT**2, 2, 0)),
    **dict.fromkeys(("mi2", "sqmi"), Unit(_MILE**2, 2, 0)),
    **dict.fromkeys(("hm3", "mcm"), Unit(1e6, 3, 0)),
    **dict.fromkeys(("ml/d", "ml/day"), Unit(1e3 / DAY, 3, -1)),  # megalitres, in Australia
    **dict.fromkeys(("ms", "msec"), Unit(1e-3, 0, 1)),
    **dict.fromkeys(("c", "°c", "oc", "degc", "°f", "%", "μs", "μs/cm", "ms/cm", "mg/l"), Unit(1.0, 0, 0)),
}


def unit_of(text: str) -> Unit | None:
    """The unit that a heading or a deck spells so. Those that no deck takes, such as °C, have no dimension."""
    text = "".join(mark for mark in unicodedata.normalize("NFKD", text) if not unicodedata.combining(mark))
    text = re.sub(r"[ .·]([a-z]+)\^?[-−]1$", r"/\1", text.lower().strip())  # m3 s-1
    text = plain_unit(text).replace(".", "").removesuffix("/month").removesuffix("/mes")
    return _OTHER_UNITS.get(text) or parse_unit(_SPELLINGS.get(text, text))


def _unit_in(remark: str) -> str:
    """`m` in `m below ground` or `in m`. A multiple such as `1000 m3` is kept whole, to be warned of."""
    remark = remark.strip()
    without_preposition = re.sub(r"^(in|en) (?=\w)", "", remark, flags=re.IGNORECASE)
    words = without_preposition.replace(",", " ").split()[:8]
    for count in range(len(words), 0, -1):
        opening = " ".join(words[:count])
        rest = " ".join(words[count:])
        if unit_of(opening) and "10" not in rest and not rest.startswith("/"):
            return opening
    has_unit_within = any(unit_of(word) for word in words if len(word) > 1 and word != "in")
    return remark if has_unit_within else ""


@dataclass(frozen=True)
class Heading:
    """`stated_unit` is from a row of units or an instrument's header, and `reads` is what that says of a level."""

    text: str = ""
    stated_unit: str = ""
    reads: str = ""

    @property
    def quoted(self) -> Message:
        """For a message. The headings that pinder gives to an agency's columns are translated."""
        return joined("", ['"', self.text, '"'])

    @cached_property
    def words(self) -> list[str]:
        """Plain, and without what is in brackets."""
        outside_brackets = _BRACKETS.sub(" ", self.text)
        words = [plain(word) for word in re.split(r"[\s_,./-]+", outside_brackets)]
        return [word for word in words if word]

    @cached_property
    def names(self) -> set[str]:
        """Its plain spellings, with and without the unit."""
        unit = plain(self.unit or self.likely_unit)
        bare = "".join(self.words)
        return {plain(self.text), bare, bare.removesuffix(unit)} - {""}

    @cached_property
    def unit(self) -> str:
        """A unit that is set apart as one."""
        after_commas = _BRACKETS.sub("", self.text).split(",")[1:]
        for remark in (*self._remarks, *after_commas):
            if unit := _unit_in(remark):
                return unit
        return ""

    @property
    def remark(self) -> str:
        """What stands in brackets or in a row of units, if it has letters."""
        return next((remark for remark in self._remarks if any(map(str.isalpha, remark))), "")

    @property
    def _remarks(self) -> list[str]:
        return [self.stated_unit.strip("()[]"), *_BRACKETS.findall(self.text)]

    @cached_property
    def likely_unit(self) -> str:
        """The end of `level_ft` or all of `Minutes`, which counts only if it suits the column."""
        text = _BRACKETS.sub(" ", self.text)
        text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # TimeSec
        words = re.findall(r"[^\s_./]+", text)
        if len(words) < 2:
            endings = [word for word in words if len(word) > 2]
        elif len(words) == 2 or words[-2] == "in":
            endings = [words[-1]]
        else:
            endings = [f"{words[-2]}/{words[-1]}", words[-1], words[-2]]
        return next((ending for ending in endings if unit_of(ending)), "")


def is_units_row(cells: list[str]) -> bool:
    """Whether most of what a row holds is units."""
    filled = [cell for cell in cells if cell not in ("", "-")]
    units = [cell for cell in filled if _could_be_unit(cell)]
    return len(units) > len(filled) / 2


def _could_be_unit(cell: str) -> bool:
    """A date's pattern, such as `dd/mm/yyyy`, stands where a unit would."""
    return bool(_BRACKETS.fullmatch(cell) or unit_of(cell) or re.fullmatch("[dmyahs:/-]+", cell))


def parted_by_blanks(line: str, widths: set[int]) -> list[str]:
    """The headings in a line over columns parted by blanks; none, if no way of cutting it gives one of the widths."""
    line = line.strip().lstrip("#").strip()
    words = re.findall(r'"[^"]*"|(?:[^\s(\[]|\s*[(\[][^()\[\]]*[)\]])+', line)
    cuts = (
        re.split(r"\s{2,}|\t", line),
        re.split("[,;]", line),
        words,
        _with_units_attached(words),
        re.split(r"(?<=[)\]])\s+", line),  # after each closing bracket
    )
    for cells in cuts:
        if len(cells) in widths:
            return [cell.strip(' ",') for cell in cells]
    return []


def _with_units_attached(words: list[str]) -> list[str]:
    """`Time min Drawdown m` as two headings."""
    headings: list[str] = []
    for word in words:
        if headings and unit_of(word):
            headings[-1] += " " + word
        else:
            headings.append(word)
    return headings
