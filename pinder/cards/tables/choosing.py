"""Which of a file's columns is which of the deck's."""

from collections.abc import Mapping, Sequence

from pinder.cards.diagnostics import refusal
from pinder.cards.keywords.grammar import WHOLE_KINDS, Item
from pinder.cards.tables import words
from pinder.cards.tables.body import Body
from pinder.cards.tables.headings import unit_of
from pinder.cards.tables.naming import usual_headings
from pinder.cards.tables.words import plain


class Choice:
    """`places` has the file's column, from 0, for each of the deck's that it holds."""

    def __init__(self, body: Body, items: Sequence[Item], units: Mapping[str, str]) -> None:
        self.body = body
        self.items = items
        self.units = units
        self.places: dict[str, int] = {}
        self.reserved: set[int] = set()  # the other parts of a date
        self._filled = [place for place, cells in enumerate(body.columns) if body.heading(place).text or any(cells)]

    @property
    def _free(self) -> list[int]:
        return [place for place in self._filled if place not in self.reserved and place not in self.places.values()]

    @property
    def _waiting(self) -> list[Item]:
        return [item for item in self.items if item.name not in self.places]

    def take_by_heading(self) -> None:
        """Columns under their own or a usual name; then required ones by a word of the heading, or by their unit."""
        for item in self._waiting:
            self._take_named(item, [plain(item.name)])
        for item in self._waiting:
            self._take_named(item, list(usual_headings(item)))
        required = [item for item in self._waiting if item.required and item.is_numeric]
        for test in (self._holds_dates, self._is_main, self._has_word, self._has_unit):
            for item in required:
                places = [place for place in self._free if self.body.has_values(place) and test(item, place)]
                if item.name not in self.places and (len(places) == 1 or (places and test == self._holds_dates)):
                    self.places[item.name] = places[0]

    def take_in_order(self, any_named: bool) -> None:
        """The rest. Under headings, an optional column of numbers is never taken for its place alone."""
        body = self.body
        if not body.headings and not any_named:
            self._take_all_in_order()
            return
        free = [place for place in self._free if not self._is_index(place)]
        numeric = [place for place in free if body.has_values(place)]
        needed = [item for item in self._waiting if item.required]
        if not any(item.required for item in self.items) and not any_named and self._keeps_order(free):
            needed = [item for item in self._waiting if item.is_numeric][: len(numeric)]
        if len(numeric) < len(needed):
            numeric = free if len(free) >= len(needed) else self._free
        is_plain = not any_named and len(free) <= len(self._waiting) and self._keeps_order(free)
        if len(numeric) < len(needed) or (needed and len(numeric) > len(needed) and not is_plain):
            texts = ", ".join(filter(None, (heading.text for heading in body.headings)))
            message = f"the table has {len(self._filled)} columns, and none is headed {needed[-1].name}"
            options = " ".join(f"{item.name}=" for item in needed)
            raise refusal(message, body.file, f"name those to read with {options}" + f"; known: {texts}" * bool(texts))
        taken = dict(zip((item.name for item in needed), numeric, strict=False))
        labels = [place for place in self._free if place not in taken.values() and not body.has_values(place)]
        names = [item.name for item in self._waiting if not item.is_numeric]
        if len(labels) == len(names) == 1 and body.sample(labels[0]) and not any_named:
            taken[names[0]] = labels[0]
        self.places |= taken
        if taken and body.headings:
            shown = ", ".join(f'{name} from "{body.heading(place).text}"' for name, place in taken.items())
            body.report("note", f"columns are taken in order: {shown}")
        unread = [f'"{body.heading(place).text}"' for place in self._free if place in free]
        if unread and body.headings and not any_named and (optional := self._waiting):
            hint = f"an optional column is read only by name: {' '.join(f'{item.name}=' for item in optional)}"
            body.report("note", f"not read: {', '.join(unread[:10])}", hint=hint)

    def _keeps_order(self, free: list[int]) -> bool:
        """Whether the columns found by name lead the table, in the deck's order."""
        taken = [self.places[item.name] for item in self.items if item.name in self.places]
        is_leading = all(item.name in self.places for item in self.items[: len(taken)])
        return taken == sorted(taken) and (not is_leading or max(taken, default=-1) < min(free, default=1e9))

    def _take_all_in_order(self) -> None:
        body = self.body
        free = self._free
        if clock := body.clock_beside_date():
            self.reserved.add(clock)
        waiting = self._waiting
        if len(self._free) > len(waiting):
            message = f"the table has {len(self._filled)} columns, but the deck takes {len(self.items)}"
            options = " ".join(f"{item.name}=" for item in self.items)
            raise refusal(message, body.file, f"give the numbers of those to read with {options}")
        has_spare = len(self._free) > sum(item.required for item in waiting)
        if has_spare and free and self._counts_rows(free[0]):
            message = f"the first column, read as {waiting[0].name}, counts like a row's number"
            numbers = " ".join(f"{item.name}={place + 1}" for item, place in zip(waiting, free[1:], strict=False))
            body.report("warning", message, body.lines[0], f"if it is one, give {numbers}")
        self.places |= dict(zip((item.name for item in waiting), self._free, strict=False))

    def _take_named(self, item: Item, names: list[str]) -> None:
        for name in names:
            places = [place for place in self._free if name in self.body.heading(place).names]
            if item.is_numeric and name != plain(item.name):
                places = [place for place in places if self.body.has_values(place)]
            exact = [place for place in places if self.body.heading(place).text == item.name]
            if len(exact or places) > 1:
                hint = f"choose one by its heading or number, as {item.name}={places[0] + 1}"
                raise refusal(f'several columns are headed "{self.body.heading(places[0]).text}"', self.body.file, hint)
            if places:
                self.places[item.name] = (exact or places)[0]
                return

    def _holds_dates(self, item: Item, place: int) -> bool:
        return item.dated and (bool(self.body.form(place)) or self.body.holds_dates(place))

    def _is_main(self, item: Item, place: int) -> bool:
        return place == self.body.main and not item.dated and not item.axis

    def _has_word(self, item: Item, place: int) -> bool:
        usual = {name for name in usual_headings(item) if len(name) > 2 or item.axis}
        return bool(usual.intersection(self.body.heading(place).words)) and not self._is_other_kind(item, place)

    def _has_unit(self, item: Item, place: int) -> bool:
        """Whether this column is the only one of the deck's that the heading's unit suits."""
        heading = self.body.heading(place)
        if (given := unit_of(heading.unit or heading.likely_unit)) is None:
            return False
        units = {other.name: unit_of(self.units[other.name]) for other in self._waiting}
        return [name for name, unit in units.items() if unit and unit[1:] == given[1:]] == [item.name]

    def _is_other_kind(self, item: Item, place: int) -> bool:
        given = unit_of(self.body.heading(place).unit)
        own = unit_of(self.units[item.name])
        return bool(given and own and given.length != own.length)

    def _is_index(self, place: int) -> bool:
        if not self.body.has_values(place) or any(
            item.kind in WHOLE_KINDS and item.required for item in self._waiting[:1]
        ):
            return False
        heading = self.body.heading(place)
        if place == self._filled[0] and (self._counts_rows(place) or heading.text in ("", "#", "N", "N°", "Nº")):
            return self.body.is_mostly(place, r"\d+")
        return bool(heading.names.intersection(words.INDEX_WORDS))

    def _counts_rows(self, place: int) -> bool:
        """Whether a column rises as row numbers do, where the deck expects neither such a number nor a time."""
        cells = self.body.columns[place][:1000]
        if not self._waiting or self._waiting[0].kind in WHOLE_KINDS or self._waiting[0].dated:
            return False
        if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        numbers = list(map(int, cells))
        is_rising = numbers == sorted(set(numbers))
        return is_rising and (numbers[-1] <= len(numbers) or (len(numbers) > 20 and numbers[-1] < 10 * len(numbers)))
