"""Speed and memory as ratios to a peer in the same run: python -m tools.benchmark [PART...]. Unix only."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

PARTS = ("flow", "compare", "calibration", "pumptest", "logger", "kriging", "scan")

if __name__ == "__main__":
    verdicts = []
    for part in sys.argv[1:] or PARTS:
        print(f"\n{part}")
        with tempfile.TemporaryDirectory() as folder:
            verdicts += import_module(f"tools.benchmark.{part}").measure(Path(folder))
    sys.exit(0 if all(verdicts) else 1)
