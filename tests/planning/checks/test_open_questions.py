"""Where an empty cell would give a wrong number, the study is refused, and one edit mends it."""

import pickle

import pytest

import tulipa_desktop as td
from tests.planning.checks.open_questions import QUESTIONS, green, solar
from tests.studies import YEAR, cost, errors, mended


@pytest.mark.parametrize("subject", QUESTIONS)
def test_it_is_asked_and_one_edit_answers_it(subject):
    case, button, words, total = QUESTIONS[subject]
    (problem,) = errors(case)
    assert words in problem.message
    assert pickle.loads(pickle.dumps(problem)) == problem  # as on its way from a cluster
    assert td.solve(case).status == "invalid"
    assert cost(mended(case, button)) == total


def test_what_is_said_not_to_be_renewable_does_not_count():
    assert td.solve(mended(green(), "It is not renewable")).status == "infeasible"


@pytest.mark.parametrize(("hours", "is_refused"), [(8784, False), (52 * 168, False), (53 * 168, False), (8500, True)])
def test_a_year_may_be_off_by_two_per_cent(hours, is_refused):
    case = solar(rep_periods_mapping=[YEAR[0] | {"weight": hours}]).with_settings(discount_rate=0)
    assert bool(errors(case)) == is_refused


def test_a_cost_of_capital_of_its_own_needs_no_discount_rate():
    case = solar(rep_periods_mapping=YEAR)
    case.tables["assets"].loc[2, "discount_rate"] = 0.0
    assert cost(case) == 10
