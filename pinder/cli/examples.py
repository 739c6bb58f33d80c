import re
from pathlib import Path

import click

from pinder.cards.diagnostics import refusal
from pinder.cli.terminal import say
from pinder.messages import msg
from pinder.printing.files import bytes_writer, write_files
from pinder.printing.shipped import shipped_folder

_ROW_OF_README = re.compile(r"^\| `(.+?\.(?:deck|pdf))` \| (.+?) \|", re.MULTILINE)


@click.command("examples")
@click.argument("directory", required=False, type=click.Path(path_type=Path), metavar="[DIR]")
def command(directory: Path | None) -> None:
    """List the shipped decks and the example scan, or copy them into DIR."""
    folder = shipped_folder("decks")
    if directory is None:
        for name, purpose in _ROW_OF_README.findall((folder / "README.md").read_text("utf-8")):
            say(f"{name:31}{purpose.replace('`', '')}")
        return
    contents = {directory / path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}
    for target, data in contents.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == data):
            message = msg("this file differs from the shipped one; nothing was copied")
            raise refusal(message, str(target), msg("choose another DIR"))
    write_files({target: bytes_writer(data) for target, data in contents.items()})
    say(msg("copied {count} files to {directory}", count=len(contents), directory=directory))
