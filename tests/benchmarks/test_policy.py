"""Training Brazil's policies, each with the time of its bare solves on both cores together."""

import re
import time

import pytest

import tulipa_desktop as td
from tests.benchmarks.test_pypsa import solving, watched
from tests.operation.policy.test_reference_cases import check_policy_case
from tulipa_desktop.runs import pipeline
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.solver.highs.messages import Iteration, Log


def bare_solves(log):
    return re.search(r"[\d,]+ solves took [\d.]+ s", "".join(log))[0]


@pytest.mark.parametrize(("case", "gap", "target"), [("brazil_12", 0.02, 90), ("brazil_60", 0.06, 120)])
def test_the_gap_is_reached(cases, figure, case, gap, target):
    study = td.load(cases / "policy" / case).with_settings(mode="policy", policy_gap=0)
    cancellation, reached, log, started = Cancellation(), [], [], time.perf_counter()

    def listen(step):
        log.extend([step.text] if isinstance(step, Log) else [])
        if isinstance(step, Iteration) and step.share(step.gap) <= gap:
            reached.append((step, time.perf_counter() - started))
            cancellation.stop.request()

    pipeline.run(study, listener=listen, cancellation=cancellation)
    (step, seconds), bare = reached[0], bare_solves(log)
    figure(f"{case}, gap {step.share(step.gap):.1%} at iteration {step.number} ({bare})", seconds, "s", target)


def test_a_hundred_iterations_of_ten_years(cases, figure):
    started = time.perf_counter()
    peak, answer = watched(*solving(cases / "policy" / "brazil_120"), "--mode", "policy", "--iterations", "100")
    assert answer["iterations"] == 100 and 0.85 * 1.45e11 <= answer["bound"] <= 1.651e11
    figure(f"brazil_120, to a bound of {answer['bound']:.4g}", time.perf_counter() - started, "s", 150)
    figure("brazil_120, memory", peak, "MB", 1024)


def test_the_bare_solves_of_ten_years(cases, figure):
    study = td.load(cases / "policy" / "brazil_120").with_settings(mode="policy", policy_gap=0, iteration_limit=100)
    told, started = [], time.perf_counter()
    result = pipeline.run(study, listener=told.append)
    assert result.iterations == 100
    bare = bare_solves(each.text for each in told if isinstance(each, Log))
    figure(f"brazil_120, gap {result.gap:.1%} ({bare})", time.perf_counter() - started, "s", 150)


@pytest.mark.parametrize("case", ["brazil_12", "brazil_60"])
def test_the_bound_lies_in_its_bracket(cases, case):
    check_policy_case(cases, case)


def test_memory_closes_nine_tenths_of_the_difference_from_history(cases, figure):
    study = td.load(cases / "policy" / "brazil_12")

    def costs(memory):
        result = td.solve(study.with_settings(inflow_memory=memory), mode="policy", iterations=200)
        sampled, history = (result.tables[name]["cost"].mean() / 1e9 for name in ("sampled_costs", "scenario_costs"))
        figure(f"brazil_12, memory {memory}, gap {result.gap:.1%}, sampled paths", sampled, "billion $")
        return history, abs(history - sampled)

    without = costs(0)
    for memory in (1, 3):
        history, difference = costs(memory)
        figure(f"brazil_12, memory {memory}, historical years", history, "billion $", without[0])
        figure(f"brazil_12, memory {memory}, difference", difference, "billion $", without[1] / 10)
