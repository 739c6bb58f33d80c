"""Reading a logger's dated record, against pandas."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import pinder
from tools.benchmark.measure import best_time, verdict

READINGS = 400_000
FORMATS = ("%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S")


def measure(folder: Path) -> Iterator[bool]:
    deck = folder / "logger.deck"
    deck.write_text(
        "*PUMPTEST\nUNITS LENGTH=M TIME=S RATE=M3/D\nRATE 500\nWELL L R=30 FILE=logger.csv LEVEL=Drawdown\n"
        "METHOD THEIS\n"
    )
    seconds = np.arange(READINGS)
    record = pd.DataFrame({"Timestamp": pd.Timestamp("2024-03-15 09:00") + pd.to_timedelta(seconds, "s")})
    record["Drawdown (m)"] = 0.2 * np.log1p(seconds / 60)
    record["Temperature (C)"] = np.random.default_rng(0).normal(11, 0.1, READINGS)
    for form in FORMATS:
        record.to_csv(folder / "logger.csv", index=False, float_format="%.4f", date_format=form)
        yield _against_pandas(deck, folder / "logger.csv", form)


def _against_pandas(deck: Path, file: Path, form: str) -> bool:
    def by_pandas() -> pd.DataFrame:
        # ISO dates are quickest with no format given.
        return pd.read_csv(file, parse_dates=["Timestamp"], date_format=None if form == FORMATS[0] else form)

    np.testing.assert_array_equal(pinder.read(deck).script["WELL"].table.dates, by_pandas()["Timestamp"])
    ours = best_time(lambda: pinder.read(deck), 3)
    theirs = best_time(by_pandas, 3)
    return verdict(f"{READINGS:,} rows dated {form}, over pandas", ours / theirs, 3, f"{ours:.2f} s and {theirs:.2f} s")
