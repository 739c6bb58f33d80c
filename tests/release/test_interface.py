"""Every name that release 0.1.0 (903b9f8) offered is still there. These tests are never edited to pass."""

import inspect
import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

import pinder
from tests.release import observing
from tests.release.observing import STORED, command, load

FILES = load(STORED / "files.json")
MEMBERS = load(STORED / "members.json")
FUNCTIONS = load(STORED / "functions.json")
COMMANDS = load(STORED / "commands.json")
KEYWORDS = load(STORED / "keywords.json")
NONSENSE = "ZZQX"

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def assert_names_kept(current, released):
    for file, names in released.items():
        assert file in current
        assert not set(names) - set(current[file]), file


def assert_accepts(function, released):
    positional = released["positional"]
    assert observing.parameters(function)["positional"][: len(positional)] == positional, function
    inspect.signature(function).bind(*positional, **dict.fromkeys(released["named"]))


def assert_members_kept(objects, released):
    for label, members in released.items():
        for name, parameters in members.items():
            assert hasattr(objects[label], name), f"{label}.{name}"
            if parameters:
                assert_accepts(getattr(objects[label], name), parameters)


def complaints(kind, card):
    Path("probe.deck").write_text(f"*{kind.upper()}\n{card}\n")
    with pytest.raises(pinder.DeckError) as refused:
        pinder.read("probe.deck")
    return {diagnostic.message for diagnostic in refused.value.diagnostics}


def test_names_of_the_package():
    released = {
        "DeckError",
        "Diagnostic",
        "RoundingWarning",
        "__version__",
        "build",
        "punch",
        "read",
        "read_all",
        "run",
    }
    assert released <= set(pinder.__all__)
    assert all(hasattr(pinder, name) for name in released)
    assert issubclass(pinder.RoundingWarning, UserWarning)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_take_the_released_arguments(name):
    assert_accepts(resolve_name(name), FUNCTIONS[name])


@pytest.mark.parametrize("name", MEMBERS)
def test_attributes_and_methods_of_each_kind(name):
    assert_members_kept(observing.example_objects(name), MEMBERS[name])


def test_attributes_and_methods_inside_a_flow_deck_and_result():
    assert_members_kept(observing.flow_objects(), load(STORED / "flow-members.json"))


@pytest.mark.parametrize("name", FILES)
def test_files_keys_and_headings_of_results(name):
    observing.example(name)[1].save("out")
    assert_names_kept(observing.names_in_files("out"), FILES[name])


def test_exit_codes_keys_and_headings_of_other_commands():
    current = observing.run_other_commands()
    for folder, released in load(STORED / "command-files.json").items():
        assert_names_kept(current[folder], released)


def test_exit_codes_of_bad_input_and_usage():
    assert command("--version").exit_code == 0
    assert command("run", "absent.deck").exit_code == 2
    assert command("run", "--no-such-flag").exit_code == 2
    Path("bad.deck").write_text("*PUMPTEST\nNONSENSE\n")
    assert command("batch", "bad.deck", "-o", "out").exit_code == 1


@pytest.mark.parametrize("name", COMMANDS)
def test_commands_flags_and_choices(name):
    shown = command(name, "--help")
    assert shown.exit_code == 0
    for flag, choices in COMMANDS[name].items():
        assert flag in re.findall(r"-[-\w]+", shown.output)
        for choice in choices:
            # With no file given the command must fail, but not over this flag.
            assert f"'{choice}' is not" not in command(name, flag, choice).output


def test_conventions():
    deck = pinder.read(STORED / "pinder.deck")
    for name, values in load(STORED / "conventions.json").items():
        for value in values:
            assert name in pinder.run(deck, conventions={name: value}, cards={"NUMT": 1}).as_json()["conventions"]


@pytest.mark.parametrize("kind", KEYWORDS)
def test_card_keywords_options_and_words(kind):
    """No released word draws the complaint that a nonsense word draws in its place."""
    for card, words in KEYWORDS[kind].items():
        unknown = {message for message in complaints(kind, card.format(NONSENSE)) if NONSENSE in message}
        assert unknown, card
        for word in words:
            refusals = {message.replace(NONSENSE, word) for message in unknown}
            assert not refusals & complaints(kind, card.format(word))


@pytest.mark.parametrize("page", ["editing", "export", "getting-started"])
def test_python_examples_of_the_released_manual(page):
    assert command("examples", "decks").exit_code == 0
    exec((STORED / "manual" / f"{page}.txt").read_text("utf-8"), {})
    assert Path("trial.deck").is_file() or any(Path("out").iterdir())


def test_documented_flopy_simulation():
    from pinder.validate.export.mf6 import build_simulation

    assert build_simulation(pinder.read(STORED / "jegat.deck"), Path("out")).model_names
