from tests.procedures.test_sweeps import market
from tests.studies import solved_here
from tulipa_desktop.procedures.driving import Driven
from tulipa_desktop.procedures.solving import solve_all
from tulipa_desktop.results.run import Job


def twice(name):
    (first,) = yield [Job(f"{name} 1", market())]
    (second,) = yield [Job(f"{name} 2", market())]
    return first, second


def both():
    return (yield [twice("a"), twice("b")])


def test_procedures_side_by_side_do_not_wait_for_each_other():
    driven = Driven(both())
    a, b = driven.take_jobs()
    driven.answer(b, "b's first")
    (later,) = driven.take_jobs()
    assert later.name == "b 2"
    driven.answer(later, "b's second")
    assert not driven.is_done
    driven.answer(a, None)
    assert (driven.is_done, driven.take_jobs(), driven.outcome) == (True, [], [None, ("b's first", "b's second")])


def test_a_procedure_gets_its_runs_in_the_order_that_it_asked():
    pairs = solved_here(both())
    assert [[run.name for run in pair] for pair in pairs] == [["a 1", "a 2"], ["b 1", "b 2"]]
    assert all(run.has_solution for pair in pairs for run in pair)


def test_a_procedure_that_wants_nothing_solved_ends_at_once():
    assert solved_here(solve_all([])) == []
