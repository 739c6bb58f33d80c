"""A deck's `arrays` and `control` in a caller's hands: dictionaries that check what they are given."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn, Self

import numpy as np

from pinder.cards.diagnostics import DeckError, Diagnostic, refusal, suggestion
from pinder.messages import Message, msg, with_cause

Parser = Callable[[Mapping[str, object], str], dict[str, float]]
"""Takes control values by name, and the words that a message puts before a name. Raises DeckError."""

_MASK_MEANS_ZERO = ("PUMP", "RECH", "PERM", "T")  # no well, no recharge, no aquifer
_NUMERIC_KINDS = "biufOU"  # NumPy's letters for numbers, and for objects and text that may hold them


class UnknownName(DeckError, KeyError):
    """The deck has no value or array of this name."""


def as_numbers(name: str, value: Any) -> np.ndarray:
    """Floats from a number, list, data frame or array. Raises DeckError."""
    if np.ma.is_masked(value):
        if name not in _MASK_MEANS_ZERO:
            message = msg("{name} has masked values, which could mean anything", name=name)
            raise refusal(message, hint=msg("give array.filled(VALUE)"))
        value = np.ma.filled(value, 0)
    try:
        array = np.asarray(value)
        if value is None:
            raise TypeError(msg("found {type}", type="NoneType"))
        if array.dtype.kind not in _NUMERIC_KINDS:
            raise TypeError(msg("found {type}", type=array.dtype))
        return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        message = with_cause(msg("{name} takes numbers, in rows of one length", name=name), error)
        raise refusal(message) from None


class DeckValues(dict[str, Any]):
    """Names are fixed, and may be given in either case."""

    _no_such_name: Message
    _cannot_remove: Message

    def _accepted(self, name: str, value: Any) -> Any:
        raise NotImplementedError

    def _known(self, key: object) -> str:
        name = str(key).upper()
        if name not in self:
            message = self._no_such_name.filled(name=key)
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
        raise refusal(self._cannot_remove, hint=msg("set it to zero"))

    __delitem__ = pop = popitem = clear = _refuse_removal


class Arrays(DeckValues):
    """A single number fills an array."""

    _no_such_name = msg("this deck has no array called {name}")
    _cannot_remove = msg("no array can be removed from a deck")

    def __reduce__(self) -> tuple[Any, ...]:
        return Arrays, (dict(self),)

    def _accepted(self, name: str, value: Any) -> np.ndarray:
        current = self[name]
        array = as_numbers(name, value)
        if array.ndim == 0:
            array = np.full(current.shape, array)
        if array.ndim != current.ndim:
            message = msg(
                "{name} takes one number or the shape {wanted}, not {given}",
                name=name,
                wanted=current.shape,
                given=array.shape,
            )
            raise refusal(message)
        if current.dtype.kind in "iu":
            is_whole = (np.abs(array) < 2**31) & (array == np.rint(array))
            if not is_whole.all():
                raise refusal(msg("{name} takes whole numbers", name=name))
            return array.astype(np.int64)
        return array if array.flags.writeable else array.copy()


class Control(DeckValues):
    """Values are read as `cards=` reads them."""

    _no_such_name = msg("this deck has no control value called {name}")
    _cannot_remove = msg("no control value can be removed from a deck")

    def __init__(self, values: Mapping[str, float], parse: Parser) -> None:
        super().__init__(values)
        self._parse = parse

    def __reduce__(self) -> tuple[Any, ...]:
        return Control, (dict(self), self._parse)

    def _accepted(self, name: str, value: Any) -> float:
        if str(value) == str(self[name]):
            return self[name]
        return self._parse({name: value}, "")[name]
