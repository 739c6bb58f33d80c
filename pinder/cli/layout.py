import click

from pinder.cards.diagnostics import refusal
from pinder.cli import arguments
from pinder.cli.terminal import say
from pinder.dialects.registry import DIALECTS

_HAS_NO_FILE = "The USGS method-of-characteristics model; has no layout file"


@click.command("layout")
@click.argument("name", required=False, metavar="[NAME|FILE.toml]", callback=arguments.checked_dialect)
def command(name: str | None) -> None:
    """List the dialects, or print one as a layout file to edit and give as --dialect FILE.toml.

    Given such a file, check it and show the cards that it describes.
    """
    from pinder.flow.layout import SHIPPED, is_layout_file, load_dialect
    from pinder.flow.layout.describing import described

    if name is None:
        for known in DIALECTS:
            description = load_dialect(known).description if known in SHIPPED else _HAS_NO_FILE
            say(f"{known:14}{description}")
        say("\nFor another version of Pinder's program: pinder layout jegat-1977 > mine.toml, then --dialect mine.toml")
    elif name in SHIPPED:
        click.echo(load_dialect(name).program.source.text, nl=False)
    elif is_layout_file(name):
        say("\n".join(described(load_dialect(name))))
    else:
        raise refusal(
            f"{name} has no layout file: its cards follow rules that one cannot state",
            hint=f"{' and '.join(SHIPPED)} have one",
        )
