"""A comparison's verdict and findings in the wording of compare/en.toml or compare/es.toml."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from pinder.messages import translate
from pinder.printing.environment import fill
from pinder.printing.tabular import figure
from pinder.validate.compare.case import Remark
from pinder.validate.compare.coverage import Uncompared
from pinder.validate.compare.search import SearchOutcome
from pinder.validate.compare.verdicts import GRID_PARTS, Difference

if TYPE_CHECKING:
    from pinder.validate.compare.result import Comparison

Words = Mapping[str, Any]


def verdict_lines(comparison: "Comparison", words: Words, cite_line: Callable[[int], str] = str) -> list[str]:
    """The verdict, where the two first differ, what the verdict covers, and what a search found."""
    totals = {name: _count(count, words) for name, count in comparison.totals.items()}
    lines = [fill(words["verdicts"][comparison.status], totals)]
    for key, difference in _differences_to_name(comparison).items():
        line = translate(cite_line(difference.line), words["lang"])
        lines.append(_difference_line(words[key], difference, line, words))
    if rounded := sum(judged.is_only_rounding for judged in comparison.judged):
        lines.append(fill(words["rounding"], count=_count(rounded, words)))
    if well := comparison.suspect_well:
        lines.append(fill(words["well"], row=well[0], column=well[1]))
    if comparison.misfit:
        scores = {name: figure(value, ".4g") for name, value in comparison.misfit.items()}
        lines.append(fill(words["misfit"], scores))
    kinds = (f"{words['names'][part]} ({_count(count, words)})" for part, count in comparison.compared.items())
    lines.append(fill(words["compared"], kinds=", ".join(kinds)))
    lines.append(_uncompared_line(comparison.uncompared, words))
    if comparison.search:
        lines += _search_lines(comparison.search, words)
    return lines


def remark_line(remark: Remark, words: Words) -> str:
    """Its `name`, if it has one, is that of a value or a table."""
    values = dict(remark.values)
    if "name" in values:
        values["name"] = name_in_words(str(values["name"]), words)
    return fill(words["remarks"][remark.key], values)


def name_in_words(name: str, words: Words) -> str:
    """A name such as `total storage`, word by word. Card names stay as they are."""
    return " ".join(words["names"].get(word, word) for word in name.split())


def _count(number: int, words: Words) -> str:
    return f"{number:,}".replace(",", words["thousands"])


def _differences_to_name(comparison: "Comparison") -> dict[str, Difference]:
    """By the key of the sentence that names each."""
    at_node = next((difference for difference in comparison.differences if difference.part in GRID_PARTS), None)
    chosen = {"input_parts": comparison.first_input_difference, "runs_part": comparison.parting}
    if at_node != comparison.parting:
        chosen["heads_part"] = at_node
    if not any(chosen.values()):
        chosen["first_difference"] = next(iter(comparison.differences), None)
    if comparison.status == "agrees":
        chosen["largest_within"] = comparison.largest_within
    return {key: difference for key, difference in chosen.items() if difference}


def _difference_line(wording: str, difference: Difference, line: str, words: Words) -> str:
    what = name_in_words(difference.name, words)
    if difference.row:
        what += fill(words["node"], row=figure(difference.row), column=figure(difference.column))
    elif difference.column:
        what += fill(words["place_in_list"], number=difference.column)
    printed = figure(difference.printed, ".11g")
    rerun = figure(difference.rerun, ".11g")
    return fill(wording, difference._asdict(), what=what, printed=printed, rerun=rerun, line=line)


def _uncompared_line(uncompared: Uncompared, words: Words) -> str:
    if uncompared.transport:
        key = "with_transport"
    elif uncompared.other:
        key = "some"
    else:
        key = "none"
    return fill(
        words["not_compared"][key],
        lines=_count(uncompared.count, words),
        transport=_count(len(uncompared.transport), words),
        other=_count(len(uncompared.other), words),
    )


def _search_lines(search: SearchOutcome, words: Words) -> Iterator[str]:
    wording = words["search"]
    settings = " ".join(f"--set {name}={value}" for name, value in search.determined.items())
    yield fill(wording["found" if search.reproduces else "nearest"], trials=search.trials, settings=settings or "-")
    for name, values in search.undetermined.items():
        yield fill(wording["undetermined"], name=name, choices=" / ".join(map(str, values)))
    if search.without_effect:
        yield fill(wording["idle"], names=", ".join(search.without_effect))
