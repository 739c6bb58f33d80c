"""The gettext catalogues, and how each language writes a number into a sentence."""

import gettext
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

SOURCE_LANGUAGE = "en"
DOMAIN = "pinder"
LOCALE_FOLDER = Path(__file__).parent / "locale"


@cache
def catalogue(lang: str) -> gettext.NullTranslations:
    """A language's translations. A message that has none stays English."""
    return gettext.translation(DOMAIN, LOCALE_FOLDER, [lang], fallback=True)


class _SpacedThousands(Formatter):
    """A Spanish reader may take the comma of 1,200 for a decimal mark."""

    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.replace(",", " ") if "," in format_spec else text


def fill_translation(template: str, values: Mapping[str, object]) -> str:
    """Put values into a translated template."""
    return _SpacedThousands().vformat(template, (), values)
