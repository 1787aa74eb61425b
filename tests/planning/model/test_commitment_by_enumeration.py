"""Small commitment studies against a search through every schedule, which needs no solver."""

import functools
import itertools
import random
from dataclasses import dataclass, replace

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
    spare: float = 0  # a part of a second unit, which is a smaller one
    count: int = 1

    def machines(self):
        """The smaller unit is the last to be on."""
        full = [replace(self, was_on=int(at < self.was_on)) for at in range(self.count)]
        scaled = {"size": self.size * self.spare, "start_cost": self.start_cost * self.spare}
        return [*full, replace(self, **scaled, was_on=int(self.was_on > self.count))] if self.spare else full

    def schedules(self, steps, repeats):
        """Each that keeps the minimum times, with the cost of its starts."""
        for on in itertools.product((0, 1), repeat=steps):
            switches = [t for t in range(steps) if on[t] != (on[-1] if repeats else self.was_on, *on)[t]]
            ahead = on * 4 if repeats else on
            if all(len(set(ahead[t : t + (self.up if on[t] else self.down)])) < 2 for t in switches):
                yield on, self.start_cost * sum(on[t] for t in switches)

    def asset(self, name, repeats):
        sizes = {"initial_capacity": self.size * (self.count + self.spare), "capacity": self.size}
        times = {
            "min_up_time": self.up,
            "min_down_time": self.down,
            "initial_units_on": None if repeats else self.was_on,
        }
        running = {"min_operating_point": self.minimum, "start_up_cost": self.start_cost}
        return producer(name, unit_commitment="basic", **sizes, **times, **running)


def dispatch_cost(running, demand):
    rest, total = demand - sum(each.minimum * each.size for each in running), 0
    if not -1e-9 <= rest <= sum((1 - each.minimum) * each.size for each in running) + 1e-9:
        return float("inf")
    for each in sorted(running, key=lambda each: each.price):
        more = min(rest, (1 - each.minimum) * each.size)
        rest, total = rest - more, total + each.price * (more + each.minimum * each.size)
    return total


def least_cost(plants, load, repeats=False):
    units = [machine for each in plants for machine in each.machines()]

    @functools.cache
    def of_step(demand, on):
        return dispatch_cost(list(itertools.compress(units, on)), demand)

    def total(plans):
        by_step = zip(*(on for on, _ in plans), strict=True)
        return sum(starts for _, starts in plans) + sum(map(of_step, load, by_step))

    return min(map(total, itertools.product(*(each.schedules(len(load), repeats) for each in units))))


def town(units, load, repeats=False):
    plants = [each.asset(f"unit {at}", repeats) for at, each in enumerate(units)]
    flows = [flow("bus", "town"), *(flow(f"unit {at}", "bus", each.price) for at, each in enumerate(units))]
    assets = [consumer("town", 1, demand_profile="load"), hub("bus"), *plants]
    mapping = [{"period": 1, "rep_period": 1, "weight": 10 if repeats else 1}]
    return switched_on(study(assets, flows, profiles={"load": load}, rep_periods_mapping=mapping), "commitment")


def drawn(seed):
    dice = random.Random(seed)
    steps, pick, whole = dice.randint(3, 4), dice.choice, dice.randint
    units = [
        Unit(size, pick([0.1, 0.3, 0.5]), whole(1, 9), whole(0, 3), whole(0, 2), pick([0, 20]), 0, spare)
        for size, spare in ((pick([30, 100]), pick([0.25, 0.5])), (pick([10, 30]), pick([0, 0.5])))
    ]
    for each in units:
        each.was_on = whole(0, 2 if each.spare else 1)
    return units, [pick([8, 12, 25, 40]) for _ in range(steps)]


@pytest.mark.parametrize("repeats", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_the_cheapest_of_all_schedules(seed, repeats):
    units, load = drawn(seed)
    if (wanted := least_cost(units, load, repeats)) < float("inf"):
        assert cost(town(units, load, repeats)) == wanted * (10 if repeats else 1)
    else:
        assert td.solve(town(units, load, repeats)).status == "infeasible"


def test_a_unit_starts_early_so_that_its_minimum_time_ends_with_the_dip():
    units, load = [Unit(900, 0.3, 2), Unit(100, 0.1, 7, up=3, was_on=0)], [400, 80, 500, 300]
    assert cost(town(units, load)) == least_cost(units, load) == 2 * 1180 + 7 * 100
