"""`pinder layout`: the dialects, and what a layout file describes."""

import click

from pinder.cards.diagnostics import refusal
from pinder.cli import arguments
from pinder.cli.terminal import language, say
from pinder.dialects.registry import DIALECTS
from pinder.messages import all_of, joined, msg

_HAS_NO_FILE = msg("The USGS method-of-characteristics model; has no layout file")


@click.command("layout")
@click.argument("name", required=False, metavar="[NAME|FILE.toml]", callback=arguments.checked_dialect)
@arguments.terminal_language
def command(name: str | None) -> None:
    """List the dialects, or print one as a layout file to edit and give as --dialect FILE.toml.

    Given such a file, check it and show the cards that it describes.
    """
    from pinder.flow.layout import SHIPPED, is_layout_file, load_dialect
    from pinder.flow.layout.describing import described

    if name is None:
        for known in DIALECTS:
            description = load_dialect(known).description if known in SHIPPED else _HAS_NO_FILE
            say(joined("", [known.ljust(14), description]))
        say("")
        say(
            msg(
                "For another version of Pinder's program: pinder layout jegat-1977 > mine.toml, then --dialect mine.toml"
            )
        )
    elif name in SHIPPED:
        click.echo(load_dialect(name).program.source.text, nl=False)
    elif is_layout_file(name):
        say("\n".join(described(load_dialect(name), language())))
    else:
        message = msg("{name} has no layout file: its cards follow rules that one cannot state", name=name)
        raise refusal(message, hint=msg("{names} have one", names=all_of(SHIPPED)))
