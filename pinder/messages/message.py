"""A string that can also say itself in another language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Number

from pinder.messages.catalogue import SOURCE_LANGUAGE, catalogue, fill_translation

Translator = Callable[[str], str]
"""Gives a text in the language asked for. It must pickle, since findings cross between processes."""


class Message(str):
    """English text, with the means to translate it. Make one with `msg`, `plural` or `verbatim`."""

    _translator: Translator | None

    def __new__(cls, english: str, translator: Translator | None = None) -> "Message":
        message = super().__new__(cls, english)
        message._translator = translator
        return message

    def __str__(self) -> str:
        return self  # so that str(ValueError(message)) can still be translated

    @property
    def is_translatable(self) -> bool:
        """False for text that is given verbatim."""
        return self._translator is not None

    def translated(self, lang: str) -> str:
        """The text in a language, as a plain string."""
        if lang == SOURCE_LANGUAGE or self._translator is None:
            return str.__str__(self)
        return self._translator(lang)

    def filled(self, **values: object) -> "Message":
        """Fill the fields of a message that was made with no values, such as one kept in a table."""
        values = {name: _kept(value) for name, value in values.items()}
        return Message(self.format_map(values), partial(_fill, self, values))

    def changed(self, change: Callable[[str], str]) -> "Message":
        """The same message with `change`, such as `str.upper`, made to it in every language."""
        return Message(change(self), partial(_change, self, change))


EMPTY = Message("")


def translate(text: str, lang: str) -> str:
    """A message in a language. Any other text is left as it is."""
    return text.translated(lang) if isinstance(text, Message) else text


def msg(template: str, /, **values: object) -> Message:
    """A sentence for the catalogue. `template` must be a literal, and name its fields as `str.format` does."""
    return _filled(Message(template, _Entry(template)), values)


def msg_in(context: str, template: str, /, **values: object) -> Message:
    """As `msg`, for English that has several translations: `msg_in("of a well", "dry")`."""
    return _filled(Message(template, _Entry(template, context)), values)


def plural(one: str, many: str, count: int, /, **values: object) -> Message:
    """As `msg`, in the form that suits `count`, which is also the field `{count}`."""
    template = Message(one if count == 1 else many, _PluralEntry(one, many, int(count)))
    return template.filled(count=count, **values)


def verbatim(text: str) -> Message:
    """Text that is the same in every language: a card's name, a number, or the user's own words."""
    return text if isinstance(text, Message) else Message(text)


def worded(by_language: Mapping[str, str]) -> Message:
    """Text that the templates hold in every language."""
    return Message(by_language[SOURCE_LANGUAGE], dict(by_language).__getitem__)


@dataclass(frozen=True, slots=True)
class _Entry:
    template: str
    context: str = ""

    def __call__(self, lang: str) -> str:
        if self.context:
            return catalogue(lang).pgettext(self.context, self.template)
        return catalogue(lang).gettext(self.template)


@dataclass(frozen=True, slots=True)
class _PluralEntry:
    one: str
    many: str
    count: int

    def __call__(self, lang: str) -> str:
        return catalogue(lang).ngettext(self.one, self.many, self.count)


def _filled(template: Message, values: Mapping[str, object]) -> Message:
    return template.filled(**values) if values else template


def _kept(value: object) -> object:
    """Only text and numbers are kept, so that a message holds on to no deck and cannot change later."""
    return value if isinstance(value, str | Number) else str(value)


def _fill(template: Message, values: Mapping[str, object], lang: str) -> str:
    shown = {name: translate(value, lang) if isinstance(value, str) else value for name, value in values.items()}
    return fill_translation(template.translated(lang), shown)


def _change(message: Message, change: Callable[[str], str], lang: str) -> str:
    return change(message.translated(lang))
