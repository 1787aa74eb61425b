"""Every constraint family decides the optimum of some tested study. Otherwise no test would notice it being wrong."""

import functools

import numpy as np
import pytest
from scipy import optimize

import tulipa_desktop as td
from tests.planning.model import (
    test_analyst_terms,
    test_defaults_in_time,
    test_delivered,
    test_features,
    test_pathways,
    test_physical_rules,
    test_pypsa_terms,
)
from tests.planning.model.feature_studies import studies_solved_by
from tests.planning.model.test_random_systems import SEEDS, random_tables
from tests.studies import as_tulipa, study
from tulipa_desktop.planning.model.constraints import FAMILIES
from tulipa_desktop.runs import pipeline

MODULES = (test_analyst_terms, test_features, test_pathways, test_physical_rules, test_pypsa_terms)
MODULES += (test_defaults_in_time, test_delivered)
# Tulipa has these, though nothing that costs depends on them. Their rows are tested with their features.
WITHOUT_EFFECT = {
    "start_up_limit",
    "shut_down_limit",
    "commitment_logic",
    "charging_only_if_built",
    "discharging_only_if_built",
}


def optimum(model):
    arrays = pipeline.read_model(model).arrays
    rows = optimize.LinearConstraint(arrays.matrix, arrays.row_lower, arrays.row_upper)
    bounds = optimize.Bounds(arrays.column_lower, arrays.column_upper)
    found = optimize.milp(
        arrays.cost, constraints=rows, integrality=arrays.integer, bounds=bounds, options={"mip_rel_gap": 0}
    )
    return found.fun if found.success else -np.inf


@functools.cache
def known():
    """Each study with its optimum, and with the families of which it has rows or bounds."""
    cases = [as_tulipa(study(**random_tables(seed))) for seed in SEEDS]
    cases += [case for module in MODULES for case in studies_solved_by(module)]
    return [
        (case, optimum(model), {each.name for each in model._program.constraints if len(each.index)})
        for case, model in zip(cases, map(td.build_model, cases), strict=True)
    ]


@pytest.mark.long
@pytest.mark.parametrize(
    "family", [each for each in FAMILIES if each.name not in WITHOUT_EFFECT], ids=lambda each: each.name
)
def test_each_family_decides_an_optimum(family, monkeypatch):
    having = [(case, best) for case, best, names in known() if family.name in names]
    monkeypatch.setattr(
        "tulipa_desktop.planning.formulation.FAMILIES", tuple(each for each in FAMILIES if each is not family)
    )
    assert any(optimum(td.build_model(case)) != pytest.approx(best, rel=1e-6) for case, best in reversed(having))
