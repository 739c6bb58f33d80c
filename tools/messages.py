"""Bring the Spanish catalogue up to date with the source, and compile it: python -m tools.messages

New messages are added to pinder.po with no translation. Translate them there, and run this again.
"""

import ast
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from pinder.messages.catalogue import DOMAIN, LOCALE_FOLDER

ROOT = Path(__file__).parent.parent
TRANSLATIONS = LOCALE_FOLDER / "es" / "LC_MESSAGES" / f"{DOMAIN}.po"
COMPILED = TRANSLATIONS.with_suffix(".mo")
# Which arguments of each function are its texts, and which its context.
KEYWORDS = {"msg": (1,), "msg_in": ((1, "c"), 2), "plural": (1, 2)}


def message_calls(source: bytes) -> list[tuple[str, ast.Call]]:
    """Each call that makes a message, with the function's name, in the order of the file."""
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    calls.sort(key=lambda call: (call.lineno, call.col_offset))
    return [(call.func.id, call) for call in calls if isinstance(call.func, ast.Name) and call.func.id in KEYWORDS]


def texts_of(name: str, call: ast.Call) -> tuple[str, ...]:
    """Raises ValueError unless they are literals."""
    return tuple(map(ast.literal_eval, call.args[: len(KEYWORDS[name])]))


def _by_syntax_tree(
    file: IO[bytes], *_keywords: object, **_options: object
) -> Iterator[tuple[int, str, tuple[str, ...], list[str]]]:
    """An extraction method for Babel, whose own passes over some nested calls."""
    for name, call in message_calls(file.read()):
        yield call.lineno, name, texts_of(name, call), []


def extract() -> Catalog:
    """Every message in the source, with the files that say it."""
    messages = Catalog()
    for path in sorted(ROOT.glob("pinder/**/*.py"), key=Path.as_posix):
        place = path.relative_to(ROOT).as_posix()
        for _line, text, _comments, context in extract_from_file(_by_syntax_tree, path, KEYWORDS):
            messages.add(text, locations=[(place, None)], context=context)
    return messages


def read_translations() -> Catalog:
    with TRANSLATIONS.open("rb") as file:
        return read_po(file)


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    """The singular, and the plural if there is one."""
    return tuple(text) if isinstance(text, tuple | list) else (text or "",)


def untranslated(messages: Catalog, translations: Catalog) -> Iterator[str]:
    for message in messages:
        entry = translations.get(message.id, message.context)
        if message.id and (entry is None or entry.fuzzy or not all(forms(entry.string))):
            yield forms(message.id)[0]


def compiled(translations: Catalog) -> bytes:
    stream = io.BytesIO()
    write_mo(stream, translations)
    return stream.getvalue()


def main() -> int:
    messages = extract()
    translations = read_translations()
    translations.update(messages, no_fuzzy_matching=True, update_creation_date=False)
    with TRANSLATIONS.open("wb") as file:
        write_po(file, translations, width=120, ignore_obsolete=True, include_lineno=False)
    COMPILED.write_bytes(compiled(read_translations()))
    missing = list(untranslated(messages, translations))
    for text in missing:
        print(f"not translated: {text}")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
