"""What a kind of study supplies. Files, solving and the window are written once against this."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
import pandas as pd

from tulipa_desktop.kind.library import Library, Question
from tulipa_desktop.kind.network import Network, Node, NodeType
from tulipa_desktop.kind.rule_sets import RuleSets
from tulipa_desktop.kind.time_tools import Profiles, Reduction, Resolution
from tulipa_desktop.results.breakdown.scope import EVERYTHING, Scope
from tulipa_desktop.results.charts import Chart, ChartView
from tulipa_desktop.results.declarations import ELEMENT_COSTS, ELEMENTS, KEY_FIGURES
from tulipa_desktop.results.ledger import Ledger, Port
from tulipa_desktop.results.result import Basis, Result
from tulipa_desktop.results.series_charts import with_dates
from tulipa_desktop.results.summary import Figure, Summary, key_figures
from tulipa_desktop.results.time_axis import Quantity, TimeAxes
from tulipa_desktop.solver.cancellation import Cancellation
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.edits import Element
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem
from tulipa_desktop.study.schema import Schema, Table
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.validation import ValidationReport

if TYPE_CHECKING:
    from tulipa_desktop.solver.diagnosis.relaxation import Explanation
    from tulipa_desktop.solver.modelling.arrays import Arrays
    from tulipa_desktop.solver.modelling.exclusions import Exclusions
    from tulipa_desktop.solver.modelling.program import Family, Program, Solution
    from tulipa_desktop.solver.policy.problem import Simulated, Trained, Training


@dataclass(frozen=True)
class Formulation:
    """A study's variables and costs. Each of `families` is still to be added to `program`, given `context`."""

    program: Program
    families: tuple[Family, ...]
    context: object
    result_tables: Callable[[Solution], dict[str, pd.DataFrame]]
    explanation: Callable[[], Explanation]  # once the families have been added
    solution_warnings: Callable[[Solution], list[Problem]] = lambda _: []
    least_weight: float = 1.0  # the smallest probability or discount that any cost is multiplied by
    sunk_cost: float = 0.0  # the part of the objective that no decision changes
    basis: Basis = field(default_factory=Basis)  # as far as it is known before the solve
    gives_way: str = ""  # a family whose upper limits are raised, as little as will do, if the model is infeasible
    circulation: Callable[[], Circulation | None] = lambda: None  # once the families have been added
    policy: Callable[[Arrays], Policy] | None = None  # if the model is not solved whole, but run by a trained policy

    def add_families(self, cancellation: Cancellation, limits_as_rows: bool = False) -> None:
        for family in self.families:
            cancellation.raise_if_requested()
            self.program.add_family(replace(family, is_limit=False) if limits_as_rows else family, self.context)


class Circulation(Protocol):
    """The ways in which a model could move energy in circles. Each method takes the values of a solution."""

    @property
    def forbidden(self) -> Exclusions: ...

    def waste(self, values: np.ndarray) -> np.ndarray | None:
        """If it does: what to make as small as can be at the same cost, as a weight for each column."""

    def why_infeasible(self, values: np.ndarray) -> list[Problem]:
        """For a study whose only solutions, like this one, break what is forbidden."""


class Policy(Protocol):
    """A model as a row of periods, for which the solver trains a policy and then runs it along paths."""

    @property
    def hides_infeasibility(self) -> bool:
        """Whether its periods may miss a rule that the model itself must keep."""

    def training(self, saved: Result | None, is_its_own: bool) -> Training:
        """From the cuts of an earlier result, if one is given. They give a bound only for their own study."""

    def take(self, simulated: Simulated) -> None: ...

    def scenario_paths(self) -> tuple[Arrays, np.ndarray, np.ndarray]:
        """The model that they must satisfy, with their values and duals."""

    def report(self, trained: Trained, solution: Solution, result: Result) -> None:
        """Completes a result that has the tables of the scenario paths."""


class Reference(Protocol):
    """A study with nothing built. It may have to shed load, or to do without some of its limits."""

    @property
    def limits(self) -> Sequence[str]:
        """Those that it can do without, in words."""

    def study(self, dropped: Collection[int], sheds: bool = False, spills: bool = False) -> Study:
        """Without those of `limits`. Its consumers may go short if it `sheds`, and take a surplus if it `spills`."""


class RollingHorizon(Protocol):
    """A study as a row of smaller ones, each of which needs the solutions of those before."""

    def __len__(self) -> int: ...

    def describe(self, window: int) -> str: ...

    def attempts(self, window: int) -> Iterable[Inputs]:
        """The window as a study, and then any looser forms to try if that one is infeasible."""

    def keep(self, window: int, formulation: Formulation, solution: Solution) -> None: ...

    def joined(self) -> Solution:
        """For the formulation of the whole study."""


@dataclass(frozen=True)
class Kind:
    label: str
    schema: Schema
    check: Callable[[ValidationReport], None]  # beyond what the declarations imply
    formulate: Callable[[Inputs], Formulation]
    result_tables: tuple[Table, ...]
    network: Callable[[Inputs], Network]
    figures: tuple[Figure, ...]
    views: Callable[[Summary, str], list[ChartView]]  # for the milestone year in view, or for ''
    labels: Callable[[Inputs], pd.DataFrame]  # the result table of the elements
    ports: Callable[[Inputs, Mapping[str, pd.DataFrame]], list[Port]]  # of one year's result tables
    purpose: str
    first_steps: Callable[[Inputs, int], tuple[Inputs, str] | None]  # the shortened study, and its extent in words
    variable_estimate: Callable[[Inputs], float]  # quick, and safe on a study with errors
    quantities: tuple[Quantity, ...]
    time_axes: Callable[[Result], TimeAxes]
    node_types: tuple[NodeType, ...]
    connect: Callable[[Draft, Node, Node, str], Element]  # with one of `link_types`; may raise `StudyError`
    previews: Mapping[str, Callable[[Inputs], Chart | None]]  # by table, to show beside it
    # The hours from the start date to each row with these keys; None if the keys are not those of steps.
    step_starts: Callable[[Inputs, Mapping[str, np.ndarray]], np.ndarray | None]
    resolution: Resolution | None = None
    reduction: Reduction | None = None
    profiles: Profiles | None = None
    rule_sets: RuleSets | None = None
    library: Library | None = None
    propose_labels: Callable[[Draft], None] | None = None  # technologies and regions, from names
    propose_unserved: Callable[[Draft], list[str]] | None = None  # gives the elements, which the analyst must be told
    monthly_time: Callable[[Draft, int], None] | None = None  # twelve months, with so many years of inflows
    reference: Callable[[Inputs], Reference] | None = None  # the usual one of a business case
    question: Callable[[Inputs, Element], Question | None] = lambda *_: None  # that an element leaves open
    rolling_horizon: Callable[[Inputs, Formulation], RollingHorizon | None] = lambda *_: None  # for a rolling horizon
    # Brings a study of an earlier format to today's. Gives what now differs for it, a sentence or two each.
    upgrade: Callable[[Draft, int], list[str]] = lambda *_: []
    upgrade_remarks: Callable[[Inputs], list[str]] = lambda _: []  # on what differs without changing its answer
    link_types: tuple[str, ...] = ("",)
    settle: Callable[[Draft, Element, Node | None], None] = lambda *_: None  # a new node, given the nearest of its sort
    first_tables: Mapping[str, Mapping[str, list[Any]]] = field(default_factory=dict)

    def complete(self, result: Result, inputs: Inputs) -> None:
        """Gives a result that has its ledger the labels of its elements, and then its key figures."""
        labels, costs = self.labels(inputs), result.tables[ELEMENT_COSTS.name]
        carriers = labels["carrier"].to_dict()
        costs["carrier"] = pd.Series([carriers.get(key[-3:-1], "") for key in costs.index], costs.index, dtype=object)
        result.basis = replace(result.basis, hours=float(self.time_axes(result.part({})).hours.sum()))
        result.amend({ELEMENTS.name: labels})
        result.amend({KEY_FIGURES.name: key_figures(result, self)})

    def ledger(self, result: Result) -> Ledger:
        """Of a result's first year, with the mean of its scenarios, unless it is a part already."""
        part = result.part({})
        return part.remembered(Ledger, lambda: Ledger(part, self.time_axes(part)))

    def charts(
        self, result: Result, scope: Scope = EVERYTHING, facet: Mapping[str, str] | None = None
    ) -> list[ChartView]:
        chosen = result.settled(facet or {})
        whole, year = Summary(result, self, scope, {"scenario": chosen.get("scenario", "")}), chosen.get("year", "")
        return with_dates(self.views(whole, year), whole.parts[year].ledger.time_axes)

    def carriers(self, inputs: Inputs, table: str) -> Callable[[int], str]:
        """The carrier of each row, or of the element that it belongs to. They are worked out when one is wanted."""
        owner = inputs.schema[table].belongs_to

        @cache
        def known() -> dict[int, str]:
            carriers = self.network(inputs).carriers(owner or table)
            return {row: carriers.get(at, "") for row, at in enumerate(inputs.owners(table))} if owner else carriers

        return lambda row: known().get(row, "")

    def new_study(self) -> Study:
        return Study.of(self.schema, self.first_tables)
