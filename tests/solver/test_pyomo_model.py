"""The model is an ordinary Pyomo model, to Pyomo's own tools and to scripts."""

import highspy
import pytest
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Var, value
from pyomo.repn.plugins.lp_writer import LPWriter

import tulipa_desktop as td
from tests.planning.model.test_random_systems import for_physical_rules, random_tables
from tests.studies import consumer, cost, flow, producer, solved, study


@pytest.fixture
def mixed():
    return study(**for_physical_rules(random_tables(3)))


@pytest.fixture
def model():
    flows = [flow("cheap", "load", 1), flow("dear", "load", 3)]
    return td.build_model(study([producer("cheap"), producer("dear"), consumer("load", 10)], flows, steps=2))


def test_pyomo_s_own_highs_interface_finds_the_same_optimum(mixed):
    model = td.build_model(mixed)
    assert isinstance(model, ConcreteModel)
    assert Highs().solve(model, rel_gap=0).incumbent_objective == cost(mixed)
    assert cost(model) == solved(mixed).objective  # now read from the filled-in objects


def test_pyomo_s_lp_file_has_the_same_optimum(mixed, tmp_path):
    with (tmp_path / "model.lp").open("w") as file:
        LPWriter().write(td.build_model(mixed), file)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == cost(mixed)


def test_a_script_s_constraint_is_honoured_by_both_solvers(model):
    model.quota = Constraint(expr=sum(model.flow["cheap", "load", 1, step] for step in (1, 2)) <= 5)
    result = solved(model)
    assert result.objective == pytest.approx(5 + 3 * 15)
    assert result.tables["prices"]["load"].tolist() == pytest.approx([3, 3])
    assert value(model.quota.body) == pytest.approx(5)
    assert Highs().solve(model).incumbent_objective == pytest.approx(50)


def test_a_script_can_fix_deactivate_and_add_costs(model):
    model.flow["dear", "load", 1, 1].fix(4)
    assert cost(model) == 6 + 12 + 10
    model.consumer_balance["load", 1, 2].deactivate()
    assert cost(model) == 6 + 12
    model.fee = Var(domain=NonNegativeReals, bounds=(7, None))
    model.total_cost.expr += model.fee
    assert solved(model).tables["costs"]["cost"]["Added by script"] == pytest.approx(7)


def test_a_clone_is_independent(model):
    clone = model.clone()
    clone.flow["cheap", "load", 1, 1].setub(0)
    assert (cost(model), cost(clone)) == (20, 40)


def test_solving_puts_the_values_in_the_variables(model):
    solved(model)
    assert model.flow["cheap", "load", 1, 2].value == pytest.approx(10)
    assert value(model.total_cost) == pytest.approx(20)


def test_a_misspelt_key_is_refused(model):
    with pytest.raises(KeyError, match="cheep"):
        model.flow["cheep", "load", 1, 1]


@pytest.mark.parametrize(
    ("body", "complaint"),
    [(lambda x: 1e15 * x, "too large"), (lambda x: 1e-13 * x, "too small"), (lambda x: x * x, "not linear")],
)
def test_a_row_that_the_solver_would_mishandle_is_refused(model, body, complaint):
    model.extra = Constraint(expr=body(model.flow["cheap", "load", 1, 1]) <= 1)
    result = td.solve(model)
    assert (result.status, result.objective) == ("invalid", None)
    assert complaint in result.problems[0].message


def test_a_study_with_errors_gives_no_model():
    with pytest.raises(td.StudyError, match="no asset 'nowhere'"):
        td.build_model(study([producer("gen")], [flow("gen", "nowhere")]))
