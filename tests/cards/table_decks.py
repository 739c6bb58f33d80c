"""A small grammar with each kind of column, for testing the table reader apart from any method."""

from pathlib import Path

import openpyxl

from pinder.cards.attachments import Attachment
from pinder.cards.cards import Cards
from pinder.cards.keywords.grammar import COUNT, NOT_NEGATIVE, NUMBER, TEXT, Grammar, Item, Keyword, UnitOf, place
from pinder.cards.keywords.reader import read_script
from pinder.cards.options import Options

TIME = Item("TIME", NUMBER, "", True, unit=UnitOf("UNITS", "TIME"), dated=True)
NAME = Item("NAME", TEXT, "")
GRAMMAR = Grammar(
    "test",
    (
        Keyword("UNITS", "", options=(Item("TIME", TEXT, "", default="MIN"),)),
        Keyword(
            "WELL",
            "",
            options=(Item("FROM", NUMBER, "", dated=True),),
            columns=(TIME, Item("LEVEL", NUMBER, "", True, unit="m", headings=("drawdown", "abatimiento"))),
        ),
        Keyword("FLOWS", "", columns=(TIME, Item("FLOW", NOT_NEGATIVE, "", True, unit="m3/s"))),
        Keyword("POINTS", "", columns=(*place(), Item("VALUE", NUMBER, "", True), Item("ERROR", NUMBER, ""), NAME)),
        Keyword("NODES", "", columns=place()),
        Keyword("AREAS", "", columns=(Item("RAIN", NUMBER, "", unit="mm"), Item("AREA", NUMBER, "", unit="km2"), NAME)),
        Keyword(
            "MONTHS",
            "",
            columns=(Item("MONTH", COUNT, "", True), Item("RAIN", NOT_NEGATIVE, "", True, unit="mm", gaps=False)),
        ),
    ),
)


def script_of(cards, data=b""):
    """The script of these cards, where any FILE= holds `data`."""
    content = data.encode() if isinstance(data, str) else data
    options = Options(opener=lambda name: Attachment(content, name, None))
    return read_script(Cards(["*TEST", *cards.split("\n")], "test.deck"), GRAMMAR, options)


def table_of(card, data):
    return script_of(f"{card} FILE=t.csv", data).statements[-1].table


def warnings_of(script):
    return " ".join(finding.message for finding in script.findings if finding.severity == "warning")


def workbook(rows, folder):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(Path(folder) / "book.xlsx")
    return (Path(folder) / "book.xlsx").read_bytes()
