"""Every constraint family decides the optimum of some tested study. Otherwise no test would notice it being wrong."""

import numpy as np
import pytest
from scipy import optimize

import tulipa_desktop as td
from tests.planning.model.feature_studies import STUDIES
from tests.planning.model.test_random_systems import SEEDS, random_tables
from tests.studies import as_tulipa, study
from tulipa_desktop.planning.model.constraints import FAMILIES
from tulipa_desktop.runs import pipeline

STUDY_OF = {family: case for families, case in STUDIES.items() for family in families.split()}
# Tulipa has these, though the plain limits on a store's flows imply them. test_features.py checks their rows.
IMPLIED = {"charging_only_if_built", "discharging_only_if_built"}


def optimum(model):
    arrays = pipeline.read_model(model).arrays
    rows = optimize.LinearConstraint(arrays.matrix, arrays.row_lower, arrays.row_upper)
    bounds = optimize.Bounds(arrays.column_lower, arrays.column_upper)
    found = optimize.milp(
        arrays.cost, constraints=rows, integrality=arrays.integer, bounds=bounds, options={"mip_rel_gap": 0}
    )
    return found.fun if found.success else -np.inf


def test_each_study_is_listed_under_a_family():
    assert STUDY_OF.keys() | IMPLIED <= {each.name for each in FAMILIES}


@pytest.mark.parametrize("family", [each for each in FAMILIES if each.name not in IMPLIED], ids=lambda each: each.name)
def test_each_family_decides_an_optimum(family):
    """A family of the plain model decides that of a random system. Any other needs a study in feature_studies.py."""

    def decides(case):
        best = optimum(td.build_model(case))
        assert best > -np.inf
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("tulipa_desktop.planning.formulation.FAMILIES", [e for e in FAMILIES if e is not family])
            return optimum(td.build_model(case)) != pytest.approx(best, rel=1e-6)

    random_systems = (as_tulipa(study(**random_tables(seed))) for seed in SEEDS)
    assert any(map(decides, [STUDY_OF[family.name]] if family.name in STUDY_OF else random_systems))
