"""Builders of *KRIGE decks."""

import numpy as np

from tests.support import run_text

SPHERICAL = "MODEL SPHERICAL NUGGET=0.2 SILL=1.5 RANGE=600"


def rows(*columns):
    return "".join(" ".join(map(repr, row)) + "\n" for row in np.column_stack(columns).tolist()).replace("nan", "-")


def scattered(seed, count=40):
    random = np.random.default_rng(seed)
    return random.uniform(0, 1000, (count, 2)), random.normal(5, 1, count), random.uniform(0, 1000, (12, 2))


def kriged(points, nodes, cards):
    return run_text(f"*KRIGE\nPOINTS\n{rows(*points)}{cards}\nNODES\n{rows(nodes)}")


def assert_same(nodes, estimates, variances, tolerance=1e-8):
    np.testing.assert_allclose([nodes["estimate"], nodes["variance"]], [estimates, variances], rtol=0, atol=tolerance)


def warnings_of(result):
    return [finding.message for finding in result.diagnostics if finding.severity == "warning"]
