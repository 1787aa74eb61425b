"""Small planning studies, written in a few lines."""

import csv
import subprocess
import sys

import pytest

import tulipa_desktop as td
from tulipa_desktop.bundled import example_folders
from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder
from tulipa_desktop.kind_registry import KINDS
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.procedures.driving import drive
from tulipa_desktop.results.breakdown.scope import EVERYTHING
from tulipa_desktop.results.summary import Summary
from tulipa_desktop.runs.executors import LocalExecutor
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import remedies_of
from tulipa_desktop.study.study import Study

STARTER, COUPLED, VALLEY, PATHWAY, TOWN, BATTERY, HYDROGEN, RESERVOIRS = example_folders()
AMPLE = 1000
YEAR = [{"period": 1, "rep_period": 1, "weight": 8760}]  # the mapping that makes one hour a year


def producer(name, **cells):
    return {"name": name, "type": "producer", "initial_capacity": AMPLE, **cells}


def consumer(name, peak_demand, **cells):
    return {"name": name, "type": "consumer", "peak_demand": peak_demand, **cells}


def storage(name, **cells):
    return {"name": name, "type": "storage", "initial_capacity": AMPLE, "initial_storage_capacity": AMPLE, **cells}


def conversion(name, **cells):
    return {"name": name, "type": "conversion", "initial_capacity": AMPLE, **cells}


def market(name, buy_price=None, **cells):
    return {"name": name, "type": "market", "buy_price": buy_price, **cells}


def hub(name):
    return {"name": name, "type": "hub"}


def flow(source, target, cost=None, **cells):
    return {"from_asset": source, "to_asset": target, "variable_cost": cost, **cells}


def line(source, target, forward, backward, **cells):
    capacities = {"initial_export_capacity": forward, "initial_import_capacity": backward}
    return flow(source, target, is_transport=True, **capacities, **cells)


def blocks(source, target, partition, specification="uniform", **cells):
    return {"from_asset": source, "to_asset": target, "specification": specification, "partition": partition, **cells}


def columns_of(rows):
    return {name: [row.get(name) for row in rows] for name in dict.fromkeys(name for row in rows for name in row)}


def study(assets, flows, steps=None, **tables):
    """Tables are lists of rows, or dictionaries of columns. `steps` sets the length of the one period."""
    tables = {"assets": assets, "flows": flows, **tables}
    if steps:
        tables["rep_periods"] = [{"rep_period": 1, "num_timesteps": steps}]
    return Study.of(SCHEMA, {name: columns_of(t) if isinstance(t, list) else t for name, t in tables.items()})


def switched_on(study, *features, **settings):
    return study.with_settings(**{f"use_{each}": True for each in features}, **settings)


def as_tulipa(study):
    return study.with_settings(rules="tulipa")


def solved(study_or_model):
    result = td.solve(study_or_model, mip_gap=0)
    assert result.status == "optimal", result.problems
    return result


def cost(study_or_model):
    return pytest.approx(solved(study_or_model).objective, rel=1e-9, abs=1e-9)


def errors(study):
    return [problem for problem in td.check(study) if problem.severity == "error"]


def warnings(study):
    return [problem for problem in td.check(study) if problem.severity == "warning"]


def mended(study, *labels):
    """As after a click on each of these buttons in Problems."""
    for label in labels:
        remedy = next(each for problem in td.check(study) for each in remedies_of(problem) if each.label == label)
        remedy.edit(draft := Draft(Inputs(study)))
        study = draft.inputs.study
    return study


def place(problem):
    return problem.table, problem.row, problem.column


def contents(study):
    """Every cell, in a form that tells 0.0 from -0.0 and from empty, and 1.0 from True."""
    inputs = Inputs(study)
    return {
        table.name: [(name, list(map(repr, cells.tolist()))) for name, cells in inputs.stored(table.name).items()]
        for table in study.schema.tables
    }


def expected_rows(folder):
    with (folder / "expected.csv").open() as file:
        return {row["case"]: row for row in csv.DictReader(file)}


def by_every_route(folder, scratch):
    """A Tulipa case as it is imported, after a round trip through a workbook, and exported and imported again."""
    study = td.load(folder)
    td.save(study, scratch / "study.xlsx")
    write_tulipa_folder(study, scratch / "exported")
    return study, td.load(scratch / "study.xlsx"), td.load(scratch / "exported")


def make_europe(cases, name, folder):
    """Writes a European case, and gives its row of expected values."""
    row = expected_rows(cases / "europe")[name]
    script = cases / "europe" / "make_case.py"
    subprocess.run([sys.executable, "-B", script, folder, *row["make_case_arguments"].split()], check=True)
    return row


def summary_of(result, scope=EVERYTHING, **facet):
    kind = next(each for each in KINDS.values() if each.result_tables is result.declarations)
    return Summary(result, kind, scope, facet)


def headlines(result, scope=EVERYTHING, **facet):
    return {value.name: value.number for value in summary_of(result, scope, **facet).headlines()}


def solved_here(procedure):
    return drive(procedure, LocalExecutor())
