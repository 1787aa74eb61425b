import pytest

from tulipa_desktop.solver.methods import decomposition, solving, warm_start


@pytest.fixture
def small_models_count_as_long(monkeypatch):
    monkeypatch.setattr(warm_start, "LEAST_COLUMNS", 0)
    monkeypatch.setattr(warm_start, "LEAST_PART_COLUMNS", 1)
    monkeypatch.setattr(decomposition, "_LEAST_COLUMNS", 20)
    monkeypatch.setattr(solving, "LEAST_COLUMNS_TO_REDUCE", 0)
