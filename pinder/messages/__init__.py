"""Everything that pinder says in sentences: findings, hints and summaries.

A `Message` is its English text, so scripts, the JSON and the Python API see a plain string. It is translated only
where it is shown, in a listing, a report or the terminal. `python -m tools.messages` keeps the catalogue up to date.

    msg("{name} is {value:g}, but must be positive", name="SS", value=-1.0)
    plural("{count:,} card is missing", "{count:,} cards are missing", 3)

An f-string or `+` gives a plain string, which stays English. Pass a message as a value of another, or use `joined`.
"""

from pinder.messages.causes import cause_of, with_cause
from pinder.messages.lists import all_of, joined, one_of
from pinder.messages.message import EMPTY, Message, msg, msg_in, plural, translate, verbatim, worded

__all__ = [
    "EMPTY",
    "Message",
    "all_of",
    "cause_of",
    "joined",
    "msg",
    "msg_in",
    "one_of",
    "plural",
    "translate",
    "verbatim",
    "with_cause",
    "worded",
]
