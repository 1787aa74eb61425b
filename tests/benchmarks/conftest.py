import functools

import pytest

import tulipa_desktop as td
from tests.gui.conftest import analyst, application  # noqa: F401
from tests.studies import make_europe
from tulipa_desktop.study.cells import rounded_text

_figures = []


@pytest.fixture(scope="session")
def europe(cases, tmp_path_factory):
    """Gives the folder of a European case, and its expected values."""

    @functools.cache
    def make(name):
        folder = tmp_path_factory.mktemp(name)
        return folder, make_europe(cases, name, folder)

    return make


@pytest.fixture(scope="session")
def year_project(europe, tmp_path_factory):
    path = tmp_path_factory.mktemp("project") / "year.tulipa"
    td.save(td.load(europe("year")[0]), path)
    return path


@pytest.fixture
def figure():
    """Reports a figure, and fails the benchmark at its end if one is over its target."""
    missed = []

    def report(name, value, unit, target=None):
        _figures.append(
            f"{name}: {rounded_text(value, 3)} {unit}" + (f" (target {rounded_text(target, 3)})" if target else "")
        )
        missed.extend(_figures[-1:] if target and value > target else [])

    yield report
    assert not missed


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "benchmarks":
            item.add_marker(pytest.mark.timeout(3600))


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in _figures:
        terminalreporter.line(line)
