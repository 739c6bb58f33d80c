"""The cards of a *STUDY deck."""

from pinder.cards.keywords.grammar import (
    COUNT,
    FLAG,
    NOT_NEGATIVE,
    NUMBER,
    NUMBERS,
    POSITIVE,
    TEXT,
    Grammar,
    Item,
    Keyword,
)
from pinder.dialects.attached import DECK_DIALECT, DECK_FILE
from pinder.messages import msg

GRAMMAR = Grammar(
    "study",
    (
        Keyword(
            "DECK",
            msg("The aquifer, with today's wells and recharge"),
            options=(
                DECK_FILE,
                DECK_DIALECT,
                Item("ITMAX", COUNT, "in place of the flow deck's, since heavier pumping needs more"),
            ),
            required=True,
        ),
        Keyword(
            "KEEP",
            msg("PUMP values that stand for flow across a boundary: never scaled, and not counted as wells"),
            options=(Item("ROWS", NUMBERS, "whole rows"), Item("COLUMNS", NUMBERS, "whole columns")),
            columns=(
                Item("ROW", COUNT, "a node's row", required=True),
                Item("COLUMN", COUNT, "its column", required=True),
            ),
        ),
        Keyword(
            "BOUNDARY",
            msg("Flow across a row or a column, T × gradient × width, in place of its nodes' PUMP. They are kept"),
            options=(
                Item("GRADIENT", NUMBER, msg("positive for flow into the aquifer"), required=True),
                Item("ROW", COUNT, "the row"),
                Item("COLUMN", COUNT, "or the column"),
                Item("FROM", COUNT, "the first node along it", default=1),
                Item("TO", COUNT, "the last; by default its end"),
            ),
            repeats=True,
        ),
        Keyword(
            "PERIOD",
            msg("A stretch of time. Its rows start, stop or step single wells, for this period only"),
            (Item("NAME", TEXT, msg("its name")),),
            (
                Item("DAYS", POSITIVE, msg("its length"), required=True),
                Item("PUMPING", NOT_NEGATIVE, "multiple of the flow deck's wells", default=1.0),
                Item("RECHARGE", NUMBER, "multiple of the flow deck's QRE", default=1.0),
                Item("QRE", NUMBER, "or the recharge itself, m/s"),
                Item("STEPS", COUNT, "time steps after each change; by default as many as DELT and its growth need"),
            ),
            (
                Item("ROW", COUNT, "the well's row", required=True),
                Item("COLUMN", COUNT, "its column", required=True),
                Item("RATE", NUMBER, "m³/s, positive out; 0 stops it", required=True),
                Item("FROM", NOT_NEGATIVE, "days into the period", default=0.0),
            ),
            repeats=True,
        ),
        Keyword(
            "YEARS", msg("Repeat the periods"), (Item("COUNT", COUNT, msg("how many times in all"), required=True),)
        ),
        Keyword(
            "ALTERNATIVES",
            msg("Policies side by side"),
            (Item("MULTIPLES", NUMBERS, msg("of all pumping, such as 1,4,6"), required=True),),
        ),
        Keyword(
            "LIMIT",
            msg("Find the largest multiple of all pumping that dries no well and keeps within a drawdown"),
            options=(
                Item("DRAWDOWN", POSITIVE, msg("metres, at any node and time"), required=True),
                Item("MEAN", FLAG, "limit the mean drawdown instead"),
            ),
        ),
        Keyword(
            "RESERVES",
            msg("The water in store at the initial heads"),
            options=(
                Item("DECLINE", NOT_NEGATIVE, msg("metres down to the mean lowest level"), required=True),
                Item("TO", POSITIVE, "the curve's greatest decline; by default the one that drains the aquifer"),
                Item("VOLUMES", NUMBERS, "m³ pumped, for the decline that each would cause"),
            ),
        ),
    ),
)
