"""Run the examples on the lowest version of every dependency that pyproject.toml allows.

    python tools/lowest_versions.py [--extra cluster] [--extra modflow]

Use the lowest Python that pinder supports: old releases have no wheels for a newer one.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def lowest_requirements(extras: list[str]) -> list[str]:
    """Each `name>=version` as `name==version`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = list(project["dependencies"])
    for extra in extras:
        requirements += project["optional-dependencies"][extra]
    if unbounded := [requirement for requirement in requirements if ">=" not in requirement]:
        sys.exit(f"no lowest version is declared for {', '.join(unbounded)}")
    return [requirement.replace(">=", "==") for requirement in requirements]


def run_examples(python: Path, folder: Path, extras: list[str]) -> None:
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(folder / "cache")}

    def pinder(*arguments: str | Path) -> None:
        subprocess.run([python, "-m", "pinder", *arguments], cwd=folder, env=environment, check=True)

    pinder("examples", "decks")
    pinder("run", *sorted(folder.glob("decks/*.deck")), "--report", "-o", "out")
    formats = ["csv", "netcdf", "mf6"] if "modflow" in extras else ["csv", "netcdf"]
    pinder("export", "decks/leaky.deck", *(f"--format={name}" for name in formats), "-o", "export")
    pinder("batch", "decks/leaky.deck", "decks/dalem.deck", "-o", "batch")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--extra", action="append", default=[], help="also install this extra at its lowest versions")
    extras = parser.parse_args().extra
    requirements = lowest_requirements(extras)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        venv.create(folder / "venv", with_pip=True)
        python = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        try:
            subprocess.run([python, "-m", "pip", "install", "--quiet", "--no-compile", *requirements], check=True)
            run_examples(python, folder, extras)
        except subprocess.CalledProcessError as error:
            sys.exit(str(error))
    print(f"The examples run on {', '.join(requirements)}")


if __name__ == "__main__":
    main()
