import pytest

from pinder.budget import Budget


def test_terms_are_positive_on_their_own_side():
    budget = Budget(inflows={"rain": 100.0}, outflows={"runoff": 30.0, "percolation": 60.0})
    assert budget.as_json() == {"rain": 100, "runoff": 30, "percolation": 60, "residual": 10}
    assert budget.net == {"rain": 100, "runoff": -30, "percolation": -60}
    assert budget.percent_error == pytest.approx(100 * 10 / 95)


def test_a_term_on_both_sides_is_net_inward():
    budget = Budget(inflows={"leakage": 2.0, "storage": 3.0}, outflows={"leakage": 5.0, "storage": 0.0})
    assert budget.as_json() == {"leakage": -3, "storage": 3, "residual": 0}


def test_an_empty_budget_has_no_error():
    assert Budget().percent_error == 0
