"""Taking a deck's cards in the order that the program reads them."""

import re

import numpy as np

from pinder.cards.diagnostics import counted
from pinder.moc import records
from pinder.moc.checks import count_faults
from pinder.moc.deck import Code, MocDeck, Place, PumpingPeriod, Well, in_period
from pinder.moc.reading.free import FreeStream
from pinder.moc.reading.stream import Stream
from pinder.moc.recognition import is_count_card

_STARTS_WITH_NUMBER = re.compile(r"\s*[-+.\d]")
_PERIOD_FLAG = re.compile(r"\s*1\s*(?:[A-Za-z]|$)")


class Walk:
    """Raises DeckError at the first card that cannot be read, since all the later ones depend on it."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._cursor = stream.cursor
        self._places: dict[str, Place] = {}
        self._arrays: dict[str, np.ndarray] = {}
        self._array_places: dict[str, np.ndarray] = {}

    def deck(self, variant: str) -> MocDeck:
        control = self._control(records.COUNTS, "the first control card", 1)
        has_subgrid = control["NX"] < 0
        control["NX"] = abs(control["NX"])
        self._require_sound_counts(control, 1)
        shape = int(control["NY"]), int(control["NX"])
        subgrid = self._subgrid(shape) if has_subgrid else None
        control |= self._control(records.REALS, "the second control card", 1)
        reaction = self._always_free(records.REACTION, "the reaction card") if control["NREACT"] == 1 else None
        points = self._listed(records.OBSERVATION, "observation point", control["NUMOBS"], 1)
        wells = self._listed(records.WELL, "well", control["NREC"], 1)

        inner = np.pad(np.ones((shape[0] - 2, shape[1] - 2), bool), 1)
        self._array("T", inner)
        self._arrays["T"] *= inner  # the program closes the outer ring, whatever was punched
        self._array("THCK", self._arrays["T"] != 0)
        active = self._arrays["THCK"] != 0
        self._array("RECH", active)
        self._array("NODEID", active)
        codes = self._listed(records.CODE, "code card", control["NCODES"], 1)
        self._array("WT", active)
        self._array("CONC", active[subgrid[1] - 1 : subgrid[3], subgrid[0] - 1 : subgrid[2]] if subgrid else active)
        later_periods = tuple(self._later_period(number) for number in range(2, int(control["NPMP"]) + 1))
        self._note_leftovers(bool(later_periods))

        cards = self._cursor.cards
        return MocDeck(
            title=(cards.text(0).rstrip(),),
            control=control,
            arrays=self._arrays,
            observations=tuple((x, y) for x, y in points),
            wells=tuple(Well(*values) for values in wells),
            codes=tuple(Code(*values) for values in codes),
            later_periods=later_periods,
            subgrid=subgrid,
            reaction=reaction,
            variant=variant,
            cards=cards,
            places=self._places,
            array_places=self._array_places,
            reading_notes=tuple(self._cursor.diagnostics),
        )

    def _control(self, record: records.Record, what: str, period: int) -> dict[str, float]:
        values, places = self._stream.record(record, what)
        self._places |= {in_period(name, period): place for name, place in zip(record, places, strict=True)}
        return dict(zip(record, values, strict=True))

    def _require_sound_counts(self, control: dict[str, float], period: int) -> None:
        errors = []
        for name, fault in count_faults(control):
            place = self._places[in_period(name, period)]
            message = f"{in_period(name, period)} {fault}"
            errors.append(self._cursor.cards.diagnose("error", place.card, message, place[1:]))
        if errors:
            raise self._cursor.refusal(*errors)

    def _always_free(self, record: records.Record, what: str) -> tuple[float, ...]:
        return tuple(FreeStream(self._cursor).record(record, what)[0])

    def _subgrid(self, shape: tuple[int, int]) -> tuple[int, ...]:
        corners = tuple(map(int, self._always_free(records.SUBGRID, "the subgrid card")))
        first_column, first_row, last_column, last_row = corners
        if not (1 <= first_column <= last_column <= shape[1] and 1 <= first_row <= last_row <= shape[0]):
            message = f"the subgrid does not lie within the grid of {shape[1]} columns and {shape[0]} rows"
            raise self._cursor.refusal(self._cursor.cards.diagnose("error", self._cursor.next_card - 1, message))
        return corners

    def _listed(self, record: records.Record, noun: str, count: float, period: int) -> list[list]:
        listed = []
        for number in range(1, int(count) + 1):
            name = in_period(f"{noun} {number}", period)
            values, places = self._stream.record(record, name)
            on_first_card = [place for place in places if place.card == places[0].card]
            self._places[name] = places[0]._replace(last=on_first_card[-1].last)
            listed.append(values)
        return listed

    def _array(self, name: str, cells: np.ndarray) -> None:
        """`cells` are those that a uniform value goes to."""
        (flag, factor), places = self._stream.record(records.PARAMETER, f"the parameter card of {name}")
        if flag == 1:
            values, self._array_places[name] = self._stream.array(name, records.ARRAYS[name], cells.shape)
            self._arrays[name] = values if name == "NODEID" else _product(values, factor)
            if factor == 0 and name not in ("NODEID", "CONC") and values.any():
                self._cursor.warn(places[1], f"the factor of {name} is zero, so all of {name} counts as zero")
            return
        if flag != 0:
            message = f"the flag of {name} is {flag}, not 0 or 1, so the program takes {name} as uniform"
            self._cursor.warn(places[0], message, "is a card lost or doubled above?")
        self._arrays[name] = np.where(cells, np.trunc(factor) if name == "NODEID" else factor, 0.0)
        self._array_places[name] = np.broadcast_to(places[1], (*cells.shape, 3))

    def _later_period(self, number: int) -> PumpingPeriod:
        flag = int(self._control(records.PERIOD_FLAG, f"the first card of period {number}", number)["ICHK"])
        if flag <= 0:
            return PumpingPeriod(flag, {}, ())
        control = self._control(records.LATER_PERIOD, f"the control card of period {number}", number)
        self._require_sound_counts(control, number)
        wells = self._listed(records.WELL, "well", control["NREC"], number)
        return PumpingPeriod(flag, control, tuple(Well(*values) for values in wells))

    def _note_leftovers(self, has_later_periods: bool) -> None:
        """Real decks end in cards that were never meant to be read, so only those that could be a period's draw a warning."""
        cards = self._cursor.cards
        left = [index for index in range(self._cursor.next_card, len(cards)) if cards.lines[index].strip()]
        if not left:
            return
        message = f"the program stops reading above this card; {counted(len(left), 'card')} left over"
        first = cards.lines[left[0]]
        runs_on = has_later_periods and left[0] == self._cursor.next_card and _STARTS_WITH_NUMBER.match(first)
        if runs_on or _PERIOD_FLAG.match(first):
            hint = "is NPMP or NREC too small, or a card lost or doubled above?"
            self._cursor.diagnostics.append(cards.diagnose("warning", left[0], message, hint=hint))
            return
        another = next((index for index in left if is_count_card(cards.lines[index])), None)
        hint = f"another deck starts on card {cards.number(another - 1)}; save it alone to run it" if another else ""
        self._cursor.diagnostics.append(cards.diagnose("note", left[0], message, hint=hint))


def _product(values: np.ndarray, factor: float) -> np.ndarray:
    with np.errstate(over="ignore"):  # the checks refuse an infinite value
        return values * factor + 0.0  # no negative zeros
