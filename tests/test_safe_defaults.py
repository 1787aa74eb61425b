"""The reference studies of safe defaults, of both kinds."""

import csv

import pytest

import tulipa_desktop as td


def outcome(folder):
    try:
        return td.solve(td.load(folder), mip_gap=0)
    except td.StudyError as refusal:
        return refusal


def holds(row, result):
    quantity, wanted = row["quantity"], row["value"]
    if quantity == "error":
        return any(each.severity == "error" and wanted in each.message for each in result.problems)
    if quantity == "status":
        return result.status == wanted
    if quantity == "objective":
        found = result.objective
    else:
        table, name, column = quantity.split("/")
        found = result.tables[table].loc[[name], column].sum()
    is_equal = found == pytest.approx(float(wanted), rel=float(row["relative_tolerance"]), abs=1e-9)
    return is_equal or (row["relation"] == ">=" and found > float(wanted))


def test_every_study_gives_the_right_answer_or_asks(cases):
    with (cases / "defaults" / "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= 30
    assert [each["case"] for each in rows if not holds(each, outcome(cases / "defaults" / each["case"]))] == []
