"""Taking a deck's cards in the order that the program reads them."""

import re

import numpy as np

from pinder.cards.cards import Cards
from pinder.messages import EMPTY, Message, joined, msg, plural
from pinder.moc import records
from pinder.moc.checks import count_faults
from pinder.moc.deck import CODE_CARD, OBSERVATION_POINT, WELL, Code, Label, MocDeck, Place, PumpingPeriod, Well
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
        self._places: dict[Label, Place] = {}
        self._arrays: dict[str, np.ndarray] = {}
        self._array_places: dict[str, np.ndarray] = {}

    def deck(self, variant: str) -> MocDeck:
        """Not yet checked, but for the counts that say which cards follow."""
        control = self._control(records.COUNTS, msg("the first control card"), 1)
        has_subgrid = control["NX"] < 0
        control["NX"] = abs(control["NX"])
        self._require_sound_counts(control, 1)
        shape = int(control["NY"]), int(control["NX"])
        subgrid = self._subgrid(shape) if has_subgrid else None
        control |= self._control(records.REALS, msg("the second control card"), 1)
        reaction = None
        if control["NREACT"] == 1:
            reaction = self._always_free(records.REACTION, msg("the reaction card"))
        points = self._listed(records.OBSERVATION, OBSERVATION_POINT, control["NUMOBS"], 1)
        wells = self._listed(records.WELL, WELL, control["NREC"], 1)

        inner = np.pad(np.ones((shape[0] - 2, shape[1] - 2), bool), 1)
        self._array("T", inner)
        self._arrays["T"] *= inner  # the program closes the outer ring, whatever was punched
        self._array("THCK", self._arrays["T"] != 0)
        active = self._arrays["THCK"] != 0
        self._array("RECH", active)
        self._array("NODEID", active)
        codes = self._listed(records.CODE, CODE_CARD, control["NCODES"], 1)
        self._array("WT", active)
        self._array("CONC", _within(subgrid, active) if subgrid else active)
        periods = int(control["NPMP"])
        later_periods = tuple(self._later_period(number) for number in range(2, periods + 1))
        self._note_leftovers(has_later_periods=periods > 1)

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

    def _control(self, record: records.Record, what: Message, period: int) -> dict[str, float]:
        values, places = self._stream.record(record, what)
        for name, place in zip(record, places, strict=True):
            self._places[Label(name, period=period)] = place
        return dict(zip(record, values, strict=True))

    def _require_sound_counts(self, control: dict[str, float], period: int) -> None:
        errors = []
        for name, fault in count_faults(control):
            label = Label(name, period=period)
            errors.append(self._cursor.error(self._places[label], joined(" ", [label.text, fault])))
        if errors:
            raise self._cursor.refusal(*errors)

    def _always_free(self, record: records.Record, what: Message) -> tuple[float, ...]:
        values, _ = FreeStream(self._cursor).record(record, what)
        return tuple(values)

    def _subgrid(self, shape: tuple[int, int]) -> tuple[int, ...]:
        corners = tuple(map(int, self._always_free(records.SUBGRID, msg("the subgrid card"))))
        first_column, first_row, last_column, last_row = corners
        rows, columns = shape
        if not (1 <= first_column <= last_column <= columns and 1 <= first_row <= last_row <= rows):
            message = msg(
                "the subgrid does not lie within the grid of {columns} columns and {rows} rows",
                columns=columns,
                rows=rows,
            )
            card = self._cursor.next_card - 1
            raise self._cursor.refusal(self._cursor.cards.diagnose("error", card, message))
        return corners

    def _listed(self, record: records.Record, kind: str, count: float, period: int) -> list[list]:
        listed = []
        for number in range(1, int(count) + 1):
            label = Label(kind, number, period)
            values, places = self._stream.record(record, label.text)
            on_first_card = [place for place in places if place.card == places[0].card]
            self._places[label] = places[0]._replace(last=on_first_card[-1].last)
            listed.append(values)
        return listed

    def _array(self, name: str, cells: np.ndarray) -> None:
        """`cells` are those that a uniform value goes to."""
        values, places = self._stream.record(records.PARAMETER, msg("the parameter card of {name}", name=name))
        flag, factor = values
        flag_place, factor_place = places
        if flag == 1:
            punched, self._array_places[name] = self._stream.array(name, records.ARRAYS[name], cells.shape)
            self._arrays[name] = punched if name == "NODEID" else _product(punched, factor)
            if factor == 0 and name not in ("NODEID", "CONC") and punched.any():
                message = msg("the factor of {name} is zero, so all of {name} counts as zero", name=name)
                self._cursor.warn(factor_place, message)
            return
        if flag != 0:
            message = msg(
                "the flag of {name} is {flag}, not 0 or 1, so the program takes {name} as uniform", name=name, flag=flag
            )
            self._cursor.warn(flag_place, message, msg("is a card lost or doubled above?"))
        uniform = np.trunc(factor) if name == "NODEID" else factor
        self._arrays[name] = np.where(cells, uniform, 0.0)
        self._array_places[name] = np.broadcast_to(factor_place, (*cells.shape, 3))

    def _later_period(self, number: int) -> PumpingPeriod:
        first_card = self._control(records.PERIOD_FLAG, msg("the first card of period {number}", number=number), number)
        flag = int(first_card["ICHK"])
        if flag <= 0:
            return PumpingPeriod(flag, {}, ())
        control = self._control(records.LATER_PERIOD, msg("the control card of period {number}", number=number), number)
        self._require_sound_counts(control, number)
        wells = self._listed(records.WELL, WELL, control["NREC"], number)
        return PumpingPeriod(flag, control, tuple(Well(*values) for values in wells))

    def _note_leftovers(self, has_later_periods: bool) -> None:
        """Real decks end in cards that were never meant to be read, so only those that could be a period's draw a warning."""
        cards = self._cursor.cards
        left = [index for index in range(self._cursor.next_card, len(cards)) if cards.lines[index].strip()]
        if not left:
            return
        message = plural(
            "the program stops reading above this card; {count:,} card left over",
            "the program stops reading above this card; {count:,} cards left over",
            len(left),
        )
        first = cards.lines[left[0]]
        follows_at_once = left[0] == self._cursor.next_card
        runs_on = has_later_periods and follows_at_once and _STARTS_WITH_NUMBER.match(first)
        if runs_on or _PERIOD_FLAG.match(first):
            hint = msg("is NPMP or NREC too small, or a card lost or doubled above?")
            finding = cards.diagnose("warning", left[0], message, hint=hint)
        else:
            finding = cards.diagnose("note", left[0], message, hint=_hint_of_another_deck(cards, left))
        self._cursor.diagnostics.append(finding)


def _hint_of_another_deck(cards: Cards, left: list[int]) -> Message:
    for index in left:
        if is_count_card(cards.lines[index]):
            title_card = cards.number(index - 1)
            return msg("another deck starts on card {number}; save it alone to run it", number=title_card)
    return EMPTY


def _within(subgrid: tuple[int, ...], cells: np.ndarray) -> np.ndarray:
    first_column, first_row, last_column, last_row = subgrid
    return cells[first_row - 1 : last_row, first_column - 1 : last_column]


def _product(values: np.ndarray, factor: float) -> np.ndarray:
    with np.errstate(over="ignore"):  # the checks refuse an infinite value
        return values * factor + 0.0  # no negative zeros
