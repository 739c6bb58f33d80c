"""What a column's heading says: its name, and perhaps its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from pinder.cards.tables.words import plain
from pinder.cards.unit_names import Unit, parse_unit, plain_unit
from pinder.cards.units import DAY, FOOT

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SPELLINGS = {
    spelling: unit
    for spellings, unit in {
        "m3s cms cumec cumecs m3/seg mcs": "m3/s",
        "m3d": "m3/d",
        "m3h": "m3/h",
        "ls lt/s lts/s l/seg lts/seg": "l/s",
        "lpm lmin": "l/min",
        "seg segs": "s",
        "msnm masl mamsl mbgl mbgs mbtoc mbmp maod mts mh2o mca": "m",
        "cmh2o": "cm",
        "fth2o": "ft",
        "pulg pulgadas": "in",
        "sqkm": "km2",
    }.items()
    for spelling in spellings.split()
}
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
    text = re.sub(r"[ .·]([a-z]+)\^?[-−]1$", r"/\1", text.lower().strip())
    text = plain_unit(text).replace(".", "").removesuffix("/month").removesuffix("/mes")
    return _OTHER_UNITS.get(text) or parse_unit(_SPELLINGS.get(text, text))


def _unit_in(remark: str) -> str:
    """`m` in `m below ground` or `in m`. A multiple such as `1000 m3` is kept whole, to be warned of."""
    words = re.sub(r"^(in|en) (?=\w)", "", remark.strip(), flags=re.IGNORECASE).replace(",", " ").split()[:8]
    for count in range(len(words), 0, -1):
        if unit_of(" ".join(words[:count])) and not re.search(r"10|^/", " ".join(words[count:])):
            return " ".join(words[:count])
    return remark.strip() if any(len(word) > 1 and unit_of(word) for word in words if word != "in") else ""


@dataclass(frozen=True)
class Heading:
    """`stated_unit` is from a row of units or an instrument's header, and `reads` is what that says of a level."""

    text: str = ""
    stated_unit: str = ""
    reads: str = ""

    @cached_property
    def words(self) -> list[str]:
        """Plain, and without what is in brackets."""
        return [word for word in map(plain, re.split(r"[\s_,./-]+", _BRACKETS.sub(" ", self.text))) if word]

    @cached_property
    def names(self) -> set[str]:
        """Its plain spellings, with and without the unit."""
        unit = plain(self.unit or self.likely_unit)
        bare = "".join(self.words)
        return {plain(self.text), bare, bare.removesuffix(unit)} - {""}

    @cached_property
    def unit(self) -> str:
        """A unit that is set apart as one."""
        remarks = [self.stated_unit.strip("()[]"), *_BRACKETS.findall(self.text)]
        remarks += _BRACKETS.sub("", self.text).split(",")[1:]
        return next(filter(None, map(_unit_in, remarks)), "")

    @property
    def remark(self) -> str:
        """What stands in brackets or in a row of units, if it has letters."""
        remarks = [self.stated_unit.strip("()[]"), *_BRACKETS.findall(self.text)]
        return next((remark for remark in remarks if any(map(str.isalpha, remark))), "")

    @cached_property
    def likely_unit(self) -> str:
        """The end of `level_ft` or all of `Minutes`, which counts only if it suits the column."""
        text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", _BRACKETS.sub(" ", self.text))
        words = re.findall(r"[^\s_./]+", text)
        if len(words) == 1:
            return words[0] if len(words[0]) > 2 and unit_of(words[0]) else ""
        endings = words[1:][-1:]
        if len(words) > 2 and words[-2] != "in":
            endings = ["/".join(words[-2:]), words[-1], words[-2]]
        return next(filter(unit_of, endings), "")


def is_units_row(cells: list[str]) -> bool:
    """Whether most of what a row holds is units."""
    filled = [cell for cell in cells if cell not in ("", "-")]
    units = [
        cell for cell in filled if _BRACKETS.fullmatch(cell) or unit_of(cell) or re.fullmatch("[dmyahs:/-]+", cell)
    ]
    return len(units) > len(filled) / 2


def parted_by_blanks(line: str, widths: set[int]) -> list[str]:
    """The headings in a line over columns parted by blanks; none, if no way of cutting it gives one of the widths."""
    line = line.strip().lstrip("#").strip()
    words = re.findall(r'"[^"]*"|(?:[^\s(\[]|\s*[(\[][^()\[\]]*[)\]])+', line)
    with_units: list[str] = []
    for word in words:
        if with_units and unit_of(word):
            with_units[-1] += " " + word
        else:
            with_units.append(word)
    cuts = (re.split(r"\s{2,}|\t", line), re.split("[,;]", line), words, with_units, re.split(r"(?<=[)\]])\s+", line))
    return next(([cell.strip(' ",') for cell in cut] for cut in cuts if len(cut) in widths), [])
