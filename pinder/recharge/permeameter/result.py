"""The result of a *PERMEAMETER deck: each site's conductivity, and how far its test kept to the method."""

from collections.abc import Mapping
from typing import Any

from pinder.budget import Budget
from pinder.cards.keywords.script import Script
from pinder.messages import Message, msg
from pinder.printing.charts import Chart, Picture, Series
from pinder.printing.companion import CompanionResult, Remark
from pinder.printing.tabular import Columns, by_column
from pinder.recharge.permeameter.figures import MINUTE, Site


class PermeameterResult(CompanionResult):
    """`tests`, `rows` and `readings` each have an entry for every TEST card."""

    def __init__(self, script: Script, sites: list[Site], budget: Budget, remarks: list[Remark]) -> None:
        super().__init__(script)
        self.remarks += remarks
        self.tests = [site.test for site in sites]
        self.rows = [site.row for site in sites]
        self.readings = [site.readings for site in sites]
        self._sites = sites
        self._budget = budget

    @property
    def table(self) -> Columns:
        return by_column(self.rows)

    def summary(self) -> list[Message]:
        lines = [msg("*PERMEAMETER deck")]
        for row in self.rows:
            lines.append(msg("{name}: K {conductivity:.3g} m/d at 20 C", name=row["name"], conductivity=row["k20_m_d"]))
        return lines

    def _values(self) -> dict[str, Any]:
        return {
            "tests": [site.row | {"balance": site.balance} for site in self._sites],
            "balance": self._budget.as_json(),
        }

    def _listed(self, words: Mapping[str, Any]) -> dict[str, Any]:
        return {"readings": self.readings}

    def _pictures(self, words: Mapping[str, Any]) -> list[Picture]:
        return [_volume_chart(site, words["plots"]) for site in self._sites]


def _volume_chart(site: Site, labels: Mapping[str, str]) -> Chart:
    test = site.test
    minutes = test.times / MINUTE
    series = [
        Series(minutes[test.steady], test.volumes[test.steady], labels["steady"], group=0),
        Series(minutes[~test.steady], test.volumes[~test.steady], labels["left_out"], "faint", group=0),
        Series(minutes, test.line, f"K = {site.row['k20_m_d']:.3g} m/d", "line", group=-1),
    ]
    return Chart(site.row["name"], labels["minutes"], labels["volume"], series)
