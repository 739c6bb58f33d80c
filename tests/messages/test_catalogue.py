"""Every message has its Spanish, and the compiled catalogue is the one that was written."""

import gettext
import io
import marshal
import pickle
from importlib import import_module
from string import Formatter

import pytest

import pinder
from pinder.jobs import KINDS
from pinder.messages import Message, cause_of, joined, msg, one_of, plural, translate, verbatim
from tests.support import DATA, ROOT
from tools import messages as tool

TRANSLATIONS = tool.read_translations()
UNITS_ALONE = ("", "m", "m³", "km²")


def fields(template):
    return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(template) if name is not None}


@pytest.fixture(scope="module")
def calls():
    sources = {path: path.read_bytes() for path in ROOT.glob("pinder/**/*.py")}
    return [(f"{path}:{call.lineno}", call) for path in sources for _, call in tool.message_calls(sources[path])]


def entry_of(call):
    texts = tool.texts_of(call.func.id, call)
    return (texts[0], texts[1:]) if call.func.id == "msg_in" else (None, texts)


def test_the_catalogue_translates_every_message_and_holds_no_other(calls):
    said = {entry_of(call) for _, call in calls}
    translated = {
        (entry.context, tool.forms(entry.id))
        for entry in TRANSLATIONS
        if entry.id and all(tool.forms(entry.string)) and not entry.fuzzy
    }
    assert len(said) > 1000
    assert said == translated, "run python -m tools.messages, and translate what it lists"


def test_every_message_is_given_the_values_that_it_names(calls):
    for place, call in calls:
        given = {keyword.arg for keyword in call.keywords}
        is_filled_later = not given and call.func.id != "plural"
        if not (is_filled_later or None in given):
            named = {name for text in entry_of(call)[1] for name, _, _ in fields(text)}
            assert named - {"count"} == given - {"count"}, place


def test_a_translation_has_the_fields_of_its_english():
    for entry in filter(lambda entry: entry.id, TRANSLATIONS):
        english = tool.forms(entry.id)
        spanish = tool.forms(entry.string)
        assert len(spanish) == len(english), entry.id
        assert fields(spanish[-1]) == fields(english[-1]), entry.id
        assert fields(spanish[0]) <= fields(english[0]) | fields(english[-1]), entry.id


def test_the_compiled_catalogue_is_up_to_date():
    def contents(data):
        return {key: text for key, text in gettext.GNUTranslations(io.BytesIO(data))._catalog.items() if key}

    assert contents(tool.COMPILED.read_bytes()) == contents(tool.compiled(TRANSLATIONS))


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"flow"}))
def test_meanings_that_are_shown_as_hints_are_messages(kind):
    for keyword in import_module(KINDS[kind]).GRAMMAR.keywords.values():
        needed = [item for item in (*keyword.values, *keyword.options) if item.required]
        needed = [item for item in needed if item.meaning not in UNITS_ALONE]
        assert all(isinstance(part.meaning, Message) for part in (keyword, *needed)), keyword.name


@pytest.mark.parametrize(
    ("count", "english", "spanish"),
    [
        (1, "1 iteration", "1 iteración"),
        (0, "0 iterations", "0 iteraciones"),
        (1200, "1,200 iterations", "1 200 iteraciones"),
    ],
)
def test_plurals_and_thousands(count, english, spanish):
    message = plural("{count:,} iteration", "{count:,} iterations", count)
    assert (message, message.translated("es")) == (english, spanish)


def test_a_message_survives_nesting_an_exception_and_a_pickle():
    inner = one_of([msg("warning"), "{user's text}"])
    message = joined("; ", [msg("wrote {path}", path=inner), verbatim("note")]).changed(str.upper)
    carried = pickle.loads(pickle.dumps(cause_of(ValueError(message))))
    assert carried == "WROTE WARNING OR {USER'S TEXT}; NOTE"
    assert translate(carried, "es") == "SE ESCRIBIÓ AVISO O {USER'S TEXT}; NOTE"


def test_plain_text_is_never_translated():
    assert translate("warning", "es") == "warning"


def test_a_results_warnings_are_plain_strings():
    """Like PyYAML's safe dumper, marshal takes no subclass of str."""
    result = pinder.run(DATA / "archive" / "jcl.deck", cards={"NUMT": 1})
    written = [result.warnings, result.as_json()["warnings"], result.diagnostics[0].as_json()]
    assert marshal.loads(marshal.dumps(written)) == written
    assert "skipped 5 job control cards" in result.warnings[0]
