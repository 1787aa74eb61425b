"""Small commitment studies against a search through every schedule, which needs no solver."""

import itertools
import random
from dataclasses import dataclass

import pytest

import tulipa_desktop as td
from tests.studies import consumer, cost, flow, hub, producer, study, switched_on


@dataclass
class Unit:
    size: float
    minimum: float
    price: float
    up: int = 0
    down: int = 0
    start_cost: float = 0
    was_on: int = 1
    spare: float = 0  # a part of a second unit, which cannot run

    def schedules(self, steps):
        """Each that keeps the minimum times, with the cost of its starts."""
        for on in itertools.product((0, 1), repeat=steps):
            switches = [t for t in range(steps) if on[t] != (self.was_on, *on)[t]]
            if all(len(set(on[t : t + (self.up if on[t] else self.down)])) < 2 for t in switches):
                yield on, self.start_cost * sum(on[t] for t in switches)

    def asset(self, name):
        sizes = {"initial_capacity": self.size * (1 + self.spare), "capacity": self.size}
        times = {"min_up_time": self.up, "min_down_time": self.down, "initial_units_on": self.was_on}
        running = {"min_operating_point": self.minimum, "start_up_cost": self.start_cost}
        return producer(name, unit_commitment="basic", unit_commitment_integer=True, **sizes, **times, **running)


def dispatch_cost(running, demand):
    rest, total = demand - sum(each.minimum * each.size for each in running), 0
    if not -1e-9 <= rest <= sum((1 - each.minimum) * each.size for each in running) + 1e-9:
        return float("inf")
    for each in sorted(running, key=lambda each: each.price):
        more = min(rest, (1 - each.minimum) * each.size)
        rest, total = rest - more, total + each.price * (more + each.minimum * each.size)
    return total


def least_cost(units, load):
    def total(plans):
        running = ([each for each, (on, _) in zip(units, plans, strict=True) if on[t]] for t in range(len(load)))
        return sum(starts for _, starts in plans) + sum(map(dispatch_cost, running, load))

    return min(map(total, itertools.product(*(each.schedules(len(load)) for each in units))))


def town(units, load):
    plants = [each.asset(f"unit {at}") for at, each in enumerate(units)]
    flows = [flow("bus", "town"), *(flow(f"unit {at}", "bus", each.price) for at, each in enumerate(units))]
    assets = [consumer("town", 1, demand_profile="load"), hub("bus"), *plants]
    return switched_on(study(assets, flows, profiles={"load": load}), "commitment")


def drawn(seed):
    dice = random.Random(seed)
    steps, pick, whole = dice.randint(3, 5), dice.choice, dice.randint
    units = [
        Unit(pick([10, 30, 100]), pick([0.1, 0.3, 0.5]), whole(1, 9), whole(0, 3), whole(0, 2), pick([0, 20]),
             whole(0, 1), pick([0, 0.5]))
        for _ in range(2)
    ]  # fmt: skip
    return units, [pick([3, 8, 12, 25, 40, 70]) for _ in range(steps)]


# With a fractional bound on the units that are on, HiGHS called a dearer schedule optimal for the last two.
@pytest.mark.parametrize("seed", [*range(16), 214, 833])
def test_the_optimum_is_the_cheapest_of_all_schedules(seed):
    units, load = drawn(seed)
    if (wanted := least_cost(units, load)) < float("inf"):
        assert cost(town(units, load)) == wanted
    else:
        assert td.solve(town(units, load)).status == "infeasible"


def test_a_unit_starts_early_so_that_its_minimum_time_ends_with_the_dip():
    units, load = [Unit(900, 0.3, 2), Unit(100, 0.1, 7, up=3, was_on=0)], [400, 80, 500, 300]
    assert cost(town(units, load)) == least_cost(units, load) == 2 * 1180 + 7 * 100
