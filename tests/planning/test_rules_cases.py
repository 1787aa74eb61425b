"""The small reference studies on which physical rules and Tulipa's differ, or release 0.1 was wrong."""

import csv

import pytest

import tulipa_desktop as td


def rows_of(cases):
    with (cases / "rules" / "expected.csv").open() as file:
        return list(csv.DictReader(file))


def figure(result, quantity):
    if quantity == "objective":
        return result.objective
    table, name, column = quantity.split("/")
    frame = result.tables[table]
    return frame[column][frame.index.get_level_values(0) == name].item()


def holds(result, row):
    if row["relation"] == "names":
        return any(each.severity == "warning" and row["value"] in each.message for each in result.problems)
    found, wanted = figure(result, row["quantity"]), float(row["value"])
    is_close = found == pytest.approx(wanted, rel=float(row["relative_tolerance"]), abs=1e-12)
    return is_close or (row["relation"] == ">=" and found > wanted)


@pytest.mark.long
def test_every_case_gives_its_answer_and_none_blames_tulipa(cases):
    wrong, rows = [], rows_of(cases)
    for row in rows:
        result = td.solve(td.load(cases / "rules" / row["case"]), mip_gap=0)
        if result.status != "optimal" or not holds(result, row):
            wrong.append((row["case"], result.objective, result.problems))
        wrong += [(row["case"], each) for each in result.problems if "Tulipa" in each.message]
    assert len(rows) > 30
    assert not wrong


@pytest.mark.long
def test_the_large_grid_solves_with_default_settings(cases):
    result = td.solve(td.load(cases / "large-grid"))
    assert result.objective == pytest.approx(6_684_817.32, rel=1e-8)
