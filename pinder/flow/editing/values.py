"""A deck's `arrays` and `control` in a caller's hands: dictionaries that check what they are given."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Self

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion

Parser = Callable[[Mapping[str, object], str], dict[str, float]]
"""Takes control values by name, and the words that a message puts before a name. Raises DeckError."""

_MASK_MEANS_ZERO = ("PUMP", "RECH", "PERM", "T")  # no well, no recharge, no aquifer


class UnknownName(DeckError, KeyError):
    """The deck has no value or array of this name."""


def as_numbers(name: str, value: Any) -> np.ndarray:
    """Floats from a number, list, data frame or array. Raises DeckError."""
    if np.ma.is_masked(value):
        if name not in _MASK_MEANS_ZERO:
            raise refusal(f"{name} has masked values, which could mean anything", hint="give array.filled(VALUE)")
        value = np.ma.filled(value, 0)
    try:
        array = np.asarray(value)
        if value is None or array.dtype.kind not in "biufOU":
            raise TypeError(f"found {type(value).__name__ if value is None else array.dtype}")
        return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise refusal(f"{name} takes numbers, in rows of one length: {error}") from None


class DeckValues(dict[str, Any]):
    """Names are fixed, and may be given in either case."""

    noun = "value"

    def _accepted(self, name: str, value: Any) -> Any:
        raise NotImplementedError

    def _known(self, key: object) -> str:
        name = str(key).upper()
        if name not in self:
            message = f"this deck has no {self.noun} called {key}"
            raise UnknownName([Diagnostic("error", message, hint=suggestion(name, self))])
        return name

    def __missing__(self, key: str) -> Any:
        return self[self._known(key)]

    def __setitem__(self, key: str, value: Any) -> None:
        name = self._known(key)
        super().__setitem__(name, self._accepted(name, value))

    def update(self, *others: Any, **named: Any) -> None:
        for key, value in dict(*others, **named).items():
            self[key] = value

    def __ior__(self, other: Any) -> Self:  # type: ignore[override,misc]
        self.update(other)
        return self

    def setdefault(self, key: str, default: Any = None) -> Any:
        return self[key]

    def _refuse_removal(self, *_arguments: Any) -> NoReturn:
        raise refusal(f"no {self.noun} can be removed from a deck", hint="set it to zero")

    __delitem__ = pop = popitem = clear = _refuse_removal


class Arrays(DeckValues):
    """A single number fills an array."""

    noun = "array"

    def __reduce__(self) -> tuple[Any, ...]:
        return Arrays, (dict(self),)

    def _accepted(self, name: str, value: Any) -> np.ndarray:
        current = self[name]
        array = as_numbers(name, value)
        if array.ndim == 0:
            array = np.full(current.shape, array)
        if array.ndim != current.ndim:
            raise refusal(f"{name} takes one number or the shape {current.shape}, not {array.shape}")
        if current.dtype.kind in "iu":
            if not ((np.abs(array) < 2**31) & (array == np.rint(array))).all():
                raise refusal(f"{name} takes whole numbers")
            return array.astype(np.int64)
        return array if array.flags.writeable else array.copy()


class Control(DeckValues):
    """Values are read as `cards=` reads them."""

    noun = "control value"

    def __init__(self, values: Mapping[str, float], parse: Parser) -> None:
        super().__init__(values)
        self._parse = parse

    def __reduce__(self) -> tuple[Any, ...]:
        return Control, (dict(self), self._parse)

    def _accepted(self, name: str, value: Any) -> float:
        if str(value) == str(self[name]):
            return self[name]
        return self._parse({name: value}, "")[name]
