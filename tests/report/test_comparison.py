"""Runs are set against each other figure by figure, and are repeated on the cells that they were made from."""

import pytest

import tulipa_desktop as td
from tests.studies import consumer, flow, producer, study, summary_of
from tulipa_desktop.planning.kind import PLANNING
from tulipa_desktop.procedures.outdated_runs import PresentStudy
from tulipa_desktop.procedures.sweep.axes import parse_axis, sweep_jobs
from tulipa_desktop.report.comparison import Comparison
from tulipa_desktop.report.first_page import summary_figures
from tulipa_desktop.results.chart_numbers import numbers_of
from tulipa_desktop.results.result import Result
from tulipa_desktop.results.run import Job, Run
from tulipa_desktop.study.inputs import Inputs


def carriers(**demands):
    """Each has a plant of 10 MW."""
    assets = [producer(f"{name} plant", initial_capacity=10) for name in demands]
    assets += [consumer(f"{name} use", each, value_of_lost_load=100) for name, each in demands.items()]
    return study(assets, [flow(f"{name} plant", f"{name} use", 1, carrier=name) for name in demands], steps=1)


def compared(*studies):
    return Comparison([Run(f"{at}", Job("", each), td.solve(each)) for at, each in enumerate(studies)], PLANNING, {})


def test_a_figure_keeps_its_row_when_a_run_adds_a_carrier():
    figures = compared(carriers(power=8), carriers(power=8, heat=2)).summary.values
    assert figures.loc["Demand, power (MWh)"].tolist() == pytest.approx([8, 8])
    assert "Demand (MWh)" not in figures.index


def test_a_small_carrier_is_compared_too():
    figures = compared(carriers(a=9, b=8, c=7, d=6), carriers(a=9, b=8, c=5, d=6)).summary.values
    assert figures.loc[["Demand, c (MWh)", "Demand, d (MWh)"]].to_numpy().tolist() == [[7, 5], [6, 6]]


def test_the_summary_never_leaves_out_a_shortage():
    found = summary_of(td.solve(carriers(a=19, b=18, c=17, d=16)))
    shown = {each.name: each.number for each in summary_figures(found, 8)}
    assert [shown.get(f"Unserved energy, {name}") for name in "abcd"] == pytest.approx([9, 8, 7, 6])


def test_the_numbers_of_a_chart_without_lines_can_be_copied():
    chart = compared(carriers(power=8)).views()[-1].chart(0, 0, 1)
    assert not chart.lines and numbers_of(chart)[0] == ["Hours"]


def solved_again(before, axis, after):
    (job,) = sweep_jobs(Inputs(before), [parse_axis(Inputs(before), axis)], "Sweep")
    run = Run(job.name, job, Result("optimal", "EUR"))
    return PresentStudy(Inputs(after)).job_again(run, [run]).study.tables["flows"]["variable_cost"].tolist()


def supplied_at(*costs):
    assets = [consumer("town", 1), *(producer(f"p{at}") for at in range(len(costs)))]
    return study(assets, [flow(f"p{at}", "town", cost) for at, cost in enumerate(costs)], steps=1)


def test_a_sweep_that_is_solved_again_changes_only_its_own_cells():
    assert solved_again(supplied_at(3, 5), "flows/p0->town/variable_cost=5", supplied_at(3, 7)) == [5, 7]
    assert solved_again(supplied_at(3), "flows/p0->town/variable_cost*=2", supplied_at(3, 7)) == [6, 7]
