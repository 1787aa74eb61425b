"""A matrix that is made from another leaves that one as it was, whatever SciPy does to the new one."""

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.modelling.arrays import Arrays
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.scaling import scaled


def out_of_order():
    return sparse.csr_array(([1e9, 2.0], [1, 0], [0, 2]), shape=(1, 2))


def test_reading_a_multiple_of_an_expression_keeps_the_expression():
    expression = Linear(out_of_order(), np.zeros(1))
    assert (expression * 3.0).has_terms.all()
    assert expression.matrix.toarray().tolist() == [[2.0, 1e9]]


def test_reading_a_rescaled_model_keeps_the_model():
    ones, row = np.ones(2), np.ones(1)
    model = Arrays(ones, 0.0, -ones, ones, ones < 0, out_of_order(), -row, row, [], [])
    assert abs(scaled(model).arrays.matrix).max() < 1e9
    assert model.matrix.toarray().tolist() == [[2.0, 1e9]]
