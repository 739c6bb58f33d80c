"""Usage errors in the language that `--lang` asks for. Click words its own only in English."""

from collections.abc import Sequence
from itertools import pairwise

import click

from pinder.cards.diagnostics import Diagnostic
from pinder.cards.options import LANGUAGES
from pinder.messages import Message, msg


def language_asked(words: Sequence[str]) -> str:
    """From the command line itself, since Click may stop at a fault before it comes to `--lang`."""
    asked = "en"
    for previous, word in pairwise(["", *words]):
        for lang in LANGUAGES:
            if word == f"--lang={lang}" or (previous, word) == ("--lang", lang):
                asked = lang
    return asked


def usage_fault(error: click.UsageError) -> Diagnostic:
    """What Click objects to, as a finding that can be translated."""
    command = error.ctx.command_path if error.ctx else "pinder"
    return Diagnostic("error", _complaint(error), hint=msg("see {command} --help", command=command))


def _complaint(error: click.UsageError) -> Message:
    if isinstance(error.message, Message):
        return error.message
    if isinstance(error, click.NoSuchOption):
        return msg("there is no option {option}", option=error.option_name)
    if isinstance(error, click.BadOptionUsage):
        return msg("{option} lacks its value, or takes none", option=error.option_name)
    if isinstance(error, click.BadParameter) and error.param:
        return _parameter_complaint(error, error.param)
    return msg("the command does not take these arguments")


def _parameter_complaint(error: click.BadParameter, parameter: click.Parameter) -> Message:
    is_option = isinstance(parameter, click.Option)
    if isinstance(error, click.MissingParameter) and not is_option:
        return msg("the command needs a file to read")
    name = parameter.opts[-1] if is_option else parameter.human_readable_name
    if isinstance(error, click.MissingParameter):
        return msg("{name} is missing", name=name)
    if isinstance(parameter.type, click.Choice):
        return msg("{option} takes one of: {choices}", option=name, choices=", ".join(parameter.type.choices))
    if isinstance(parameter.type, click.Path):
        return msg("the path given for {option} cannot be used", option=name)
    return msg("the value of {option} is not valid", option=name)
