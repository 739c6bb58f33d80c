import json
import subprocess
import sys

from tests.support import DATA

ARCHIVE = DATA / "archive"


def test_json_for_scripts(cli):
    checked = cli("check", "--json", ARCHIVE / "left.deck", ARCHIVE / "letter-o.deck", ARCHIVE / "empty.deck")
    decks = json.loads(checked.stdout)["decks"]
    assert (checked.exit_code, [deck["ok"] for deck in decks]) == (2, [True, False, False])
    assert (decks[1]["diagnostics"][0]["card"], decks[1]["diagnostics"][0]["columns"]) == (59, [17, 20])
    assert cli("check", ARCHIVE / "left.deck").exit_code == 0


def test_cards_are_shown_with_their_fields_named_even_with_errors(cli):
    lines = cli("check", "--cards", ARCHIVE / "letter-o.deck").stdout.splitlines()
    assert lines[0].startswith("        |....+....1....+....2")
    assert lines[4].startswith("        |<--TMAX--><--DIML-->")
    assert next(line for line in lines if "1O5" in line).endswith("| PERM row 7, columns 1-11")


def test_check_loads_no_heavy_package():
    script = (
        "import sys, pinder.cli\ntry: pinder.cli.main(['check', sys.argv[1]])\n"
        "finally: print({'numba', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script, ARCHIVE / "clean.deck"], capture_output=True, text=True)
    assert ran.stdout.endswith("set()\n")
