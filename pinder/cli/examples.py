import re
from pathlib import Path

import click

from pinder.cards.diagnostics import refusal
from pinder.cli.terminal import say
from pinder.printing.files import bytes_writer, write_files
from pinder.printing.shipped import shipped_folder


@click.command("examples")
@click.argument("directory", required=False, type=click.Path(path_type=Path), metavar="[DIR]")
def command(directory: Path | None) -> None:
    """List the shipped decks and the example scan, or copy them into DIR."""
    folder = shipped_folder("decks")
    if directory is None:
        for name, purpose in re.findall(
            r"^\| `(.+?\.(?:deck|pdf))` \| (.+?) \|", (folder / "README.md").read_text("utf-8"), re.M
        ):
            say(f"{name:31}{purpose.replace('`', '')}")
        return
    contents = {directory / path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}
    for target, data in contents.items():
        if target.exists() and not (target.is_file() and target.read_bytes() == data):
            raise refusal(
                "this file differs from the shipped one; nothing was copied", str(target), "choose another DIR"
            )
    write_files({target: bytes_writer(data) for target, data in contents.items()})
    say(f"copied {len(contents)} files to {directory}")
