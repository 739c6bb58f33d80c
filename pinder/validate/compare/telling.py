"""A comparison's verdict and findings in words."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pinder.printing.environment import fill
from pinder.printing.tabular import figure
from pinder.validate.compare.search import SearchOutcome
from pinder.validate.compare.verdicts import Difference

if TYPE_CHECKING:
    from pinder.validate.compare.result import Comparison

Words = Mapping[str, Any]


def verdict_lines(comparison: "Comparison", words: Words) -> list[str]:
    """The verdict, where the two first differ, and what the verdict covers."""
    totals = {name: f"{count:,}" for name, count in comparison.totals.items()}
    lines = [fill(words["verdicts"][comparison.status], totals)]
    at_node = next((one for one in comparison.differences if one.part in ("head", "drawdown")), None)
    firsts = {"input_parts": comparison.first_input_difference, "runs_part": comparison.parting}
    if at_node != comparison.parting:
        firsts["heads_part"] = at_node
    if not any(firsts.values()):
        firsts["first_difference"] = next(iter(comparison.differences), None)
    if comparison.status == "agrees":
        firsts["largest_within"] = comparison.largest_within
    lines += [_told(words[key], difference, words) for key, difference in firsts.items() if difference]
    if rounded := sum(judged.is_only_rounding for judged in comparison.judged):
        lines.append(fill(words["rounding"], count=f"{rounded:,}"))
    if well := comparison.suspect_well:
        lines.append(fill(words["well"], row=well[0], column=well[1]))
    if comparison.misfit:
        lines.append(fill(words["misfit"], {name: figure(value, ".4g") for name, value in comparison.misfit.items()}))
    kinds = ", ".join(f"{words['names'][part]} ({count:,})" for part, count in comparison.compared.items())
    lines.append(fill(words["compared"], kinds=kinds))
    left = comparison.uncompared
    wording = words["not_compared"]["with_transport" if left.transport else "some" if left.other else "none"]
    lines.append(
        fill(wording, lines=f"{left.count:,}", transport=f"{len(left.transport):,}", other=f"{len(left.other):,}")
    )
    return lines


def _told(wording: str, difference: Difference, words: Words) -> str:
    what = name_of(difference, words)
    if difference.row:
        what += fill(words["node"], row=figure(difference.row), column=figure(difference.column))
    elif difference.column:
        what += fill(words["place_in_list"], number=difference.column)
    values = {"printed": figure(difference.printed, ".11g"), "rerun": figure(difference.rerun, ".11g")}
    return fill(wording, difference._asdict() | values, what=what)


def name_of(difference: Difference, words: Words) -> str:
    return " ".join(words["names"].get(word, word) for word in difference.name.split())


def search_lines(search: SearchOutcome | None, words: Words) -> list[str]:
    if search is None:
        return []
    wording = words["search"]
    outcome = search.as_json()
    settings = " ".join(f"--set {name}={value}" for name, value in outcome["determined"].items())
    lines = [fill(wording["found" if search.reproduces else "nearest"], trials=search.trials, settings=settings or "-")]
    for name, values in outcome["undetermined"].items():
        lines.append(fill(wording["undetermined"], name=name, choices=" / ".join(map(str, values))))
    if search.idle:
        lines.append(fill(wording["idle"], names=", ".join(search.idle)))
    return lines
