import random

import numpy as np
import pytest

import tulipa_desktop as td
from tests.studies import (
    COUPLED,
    STARTER,
    VALLEY,
    blocks,
    consumer,
    contents,
    errors,
    flow,
    producer,
    storage,
    study,
    warnings,
)
from tests.study.variants.editor import Editor, by_row
from tulipa_desktop.planning.editing.reduction import REDUCTION
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing import edits, fragments, series_edits, variant_edits
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import StudyError
from tulipa_desktop.study.schema import CellType
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.variants.describing import differences, reset_cells, take_back
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import row_keys

GAS = "Gas plant → Town"
NAMES = ["a → b", "→", "1.500", "'x", "a->b", "50%", "x;y", "Zürich"]


def random_edit(dice, inputs, is_gentle):
    """It finds its row by key, so that it does the same to a copy whose rows are in another order."""
    tables = [t for t in inputs.schema.tables if not t.is_what_if and inputs.length(t.name)]
    named = [t for t in tables if t.named_by and "active" in t.declared]
    sorts = ["cost", "cost", "scale", "off", "rename", "series", "copy"] + ["cell", "delete", "add", "key"] * (
        not is_gentle
    )
    sort, seed = dice.choice(sorts), dice.random()
    table = dice.choice(
        [t for t in tables if t.series and t.name != "flexible_windows"]
        if sort == "series"
        else named
        if sort != "cell"
        else tables
    )
    name, key = table.name, dice.choice(row_keys(table, inputs.cells(table.name)))
    costs = [c.name for c in table.columns if "cost" in c.name and c.is_numeric and inputs.counts(name, c.name).any()]

    def change(draft):
        dice, row = random.Random(seed), row_keys(table, draft.cells(name)).index(key)
        if sort == "cost" and costs:
            edits.set_cells(draft, name, [row], {dice.choice(costs): [dice.choice([1.125, 0.3, 20.0])]})
        elif sort == "scale" and costs:
            rows = dice.choice([[row], range(draft.length(name))])
            series_edits.scale_figures(draft, name, {dice.choice(costs): list(rows)}, dice.choice([0.7, 1.3]))
        elif sort == "off" and name in ("assets", "renewable_units", "battery_units"):
            if name != "assets" or draft.inputs.values(name, "investable")[row]:
                draft.put(name, "active", [row], [False])
        elif sort == "rename" and edits.has_own_name(table):
            edits.set_cells(
                draft, name, [row], {"name": [edits.unused_name(dice.choice(NAMES), draft.inputs.names(name))]}
            )
        elif sort == "series" and (series := sorted(draft.inputs.series_names(name))):
            order, chosen = draft.inputs.in_time_order(name), dice.choice(series)
            rows = dice.choice([order, order[2:9], order[:2]])
            if dice.random() < 0.5:
                series_edits.scale(draft, name, [chosen], rows, 0.9)
            else:
                draft.put(name, chosen, rows, draft.inputs.values(name, chosen)[rows] * 0.95)
            if not table.series_of and dice.random() < 0.3:
                series_edits.rename_series(draft, name, chosen, edits.unused_name("Wind; 1", draft.cells(name)))
        elif sort == "copy" and name in ("thermal_units", "renewable_units", *["assets"] * (not is_gentle)):
            fragments.insert(draft, fragments.extract(draft.inputs, [(name, row)]))
        elif sort == "cell":
            column = table.column(dice.choice(sorted(set(draft.cells(name)) - set(table.key)) or ["notes"]))
            values = {CellType.TEXT: ["", *(column.choices or NAMES)], CellType.BOOLEAN: [True, False, None, "maybe"]}
            draft.put(
                name, column.name, [row], [dice.choice(values.get(column.type, [None, 1.5, "1.500", "x;y", np.inf]))]
            )
        elif sort == "delete":
            edits.delete(draft, edits.plan_deletion(draft.inputs, [(name, row)]))
        elif sort == "add":
            edits.add_rows(draft, name, 1)
        elif sort == "key" and name == "flows":
            edits.set_cells(draft, name, [row], {"to_asset": [dice.choice(sorted(draft.inputs.names("assets")))]})

    return change


def edited_both_ways(folder, seed, count, is_gentle):
    """The first half of the edits go to a variant, and the rest to one that is based on it."""
    dice, editor = random.Random(seed), Editor(folder, first="", second="first")
    copy = editor.view("")
    for step in range(count):
        change = random_edit(dice, copy, is_gentle)
        try:
            change(draft := Draft(copy))
        except StudyError:
            continue
        copy, before = draft.inputs, editor.base
        try:
            editor.edit("first" if step < count / 2 else "second", change)
        except StudyError:  # a name that is free in the variant may be taken in the base study
            assert editor.base is before
            copy = editor.view("second")
        assert by_row(editor.view("second")) == by_row(copy), step
    return editor, copy


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.long
def test_solving_a_variant_equals_solving_a_copy_edited_the_same_way(seed, tmp_path):
    folder = (STARTER, COUPLED)[seed % 2] if seed < 8 else VALLEY
    editor, copy = edited_both_ways(folder, seed, 10, is_gentle=True)
    td.save(editor.base.study, path := tmp_path / ("a.tulipa", "a.xlsx", "a")[seed % 3])
    options = {"mip_gap": 0, "first_steps": 24}
    ours, theirs = td.solve(td.load(path), variant="second", **options), td.solve(copy.study, **options)
    assert ours.status == theirs.status == "optimal", ours.problems
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    assert td.solve(td.load(path), **options).objective == pytest.approx(td.solve(td.load(folder), **options).objective)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.long
def test_any_edits_give_the_cells_of_a_copy_and_survive_saving(seed, tmp_path):
    editor, copy = edited_both_ways((STARTER, COUPLED, VALLEY)[seed % 3], seed, 14, is_gentle=False)
    td.save(editor.base.study, path := tmp_path / ("a.xlsx", "a")[seed % 2])
    loaded = td.load(path)
    assert contents(loaded)["variant_changes"] == contents(editor.base.study)["variant_changes"]
    variant = resolve(Inputs(loaded), "second")
    assert by_row(variant.inputs) == by_row(copy)
    take_back(draft := Draft(editor.base), [at for each in differences(editor.base, variant) for at in each.changes])
    assert {
        each[3]
        for each in draft.inputs.keys("variant_changes", ("variant", "change", "row", "column"))
        if each[0] == "second"
    } <= {"canvas_x", "canvas_y"}


@pytest.fixture
def editor():
    return Editor(STARTER, dear="", dearer="dear")


def test_base_edits_flow_through_unless_the_variant_has_set_the_cell(editor):
    editor.put("dear", "assets", "Town", peak_demand=110)
    editor.edit("dear", lambda draft: series_edits.scale(draft, "flows", ["variable_cost"], [1], 2))
    editor.put("", "flows", GAS, variable_cost=0.2)
    editor.put("", "assets", "Gas plant", initial_capacity=130)
    editor.put("", "assets", "Town", peak_demand=110)
    editor.put("dear", "assets", "Battery", capacity=7)
    editor.put("", "assets", "Town", peak_demand=90)
    assert editor.cell("dearer", "flows", GAS, "variable_cost") == 0.4
    assert editor.cell("dearer", "assets", "Gas plant", "initial_capacity") == 130
    assert editor.cell("dearer", "assets", "Town", "peak_demand") == 110


@pytest.mark.parametrize("where", ["", "dear", "dearer"])
def test_renames_are_followed_wherever_they_are_made(editor, where):
    editor.put("dear", "flows", GAS, variable_cost=0.3)
    editor.put("dearer", "assets", "Gas plant", availability_profile="Sunshine")
    editor.edit("dear", lambda d: series_edits.scale(d, "profiles", ["Sunshine"], range(d.length("profiles")), 0.5))
    editor.put(where, "assets", "Town", name="City")
    editor.edit(where, lambda draft: series_edits.rename_series(draft, "profiles", "Sunshine", "Sun"))
    assert editor.changes == [
        ("dear", "set", "Gas plant → City", "variable_cost", "0.3"),
        ("dearer", "set", "Gas plant", "availability_profile", "Sun"),
        ("dear", "scale_column", "", "Sun", "0.5"),
    ]
    assert "City" in editor.base.names("assets") and not warnings(editor.base.study)


def test_a_name_that_a_variant_has_added_is_taken(editor):
    editor.edit("dear", lambda draft: edits.add_rows(draft, "assets", 1, {"name": ["Wind"], "type": ["producer"]}))
    with pytest.raises(StudyError, match="'dear' already has 'Wind'"):
        editor.put("", "assets", "Battery", name="Wind")


def test_deleting_an_element_takes_the_changes_about_it_along_and_says_so(editor):
    editor.put("dear", "flows", GAS, variable_cost=0.3)
    editor.put("dear", "assets", "Town", peak_demand=110)
    deletion = edits.plan_deletion(editor.base, [("assets", 1)])
    assert "1 variant change" in edits.side_effects(editor.base, deletion)
    editor.edit("", lambda draft: edits.delete(draft, deletion))
    assert editor.changes == [("dear", "set", "Town", "peak_demand", "110")]


def test_notes_and_positions_are_shared(editor):
    editor.put("dear", "assets", "Town", notes="from the census", canvas_x=7)
    assert (editor.changes, editor.cell("", "assets", "Town", "canvas_x")) == ([], 7)


def test_a_reset_cell_of_a_scaled_column_follows_the_base_again(editor):
    editor.edit("dear", lambda draft: series_edits.scale(draft, "flows", ["variable_cost"], range(4), 3))
    editor.edit("dear", lambda draft: reset_cells(draft, resolve(editor.base, "dear"), "flows", "variable_cost", [1]))
    editor.put("", "flows", GAS, variable_cost=0.5)
    assert editor.view("dear").values("flows", "variable_cost").tolist() == [0, 0.5, 0, 6]


def test_a_replaced_profile_takes_a_few_rows(editor):
    values = np.random.default_rng(1).random(2500)
    editor.edit("", lambda draft: series_edits.put_series(draft, "profiles", {"Sunshine": np.ones(2500)}))
    editor.edit("dear", lambda draft: draft.put("profiles", "Sunshine", range(2500), values))
    assert len(editor.changes) == 3
    assert (editor.view("dearer").values("profiles", "Sunshine")[:2500] == values).all()


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (("set", "asets", "Town", "peak_demand", "1"), "Did you mean 'assets'"),
        (("set", "assets", "Twon", "peak_demand", "1"), "Assets has no 'Twon'"),
        (("scale", "assets", "", "peak_demand", "2"), "names no row of Assets. Enter one, or use 'scale_column'"),
        (("set", "flows", "Gas\xa0plant\xa0->\xa0Town", "variable_cost", "1"), f"Did you mean '{GAS}'"),
        (("set", "assets", "Town", "peak_demnd", "1"), "Did you mean 'peak_demand'"),
        (("set", "assets", "Town", "name", "City"), "no column 'name' that a variant can change"),
        (("set", "assets", "Town", "peak_demand", "a lot"), "not a number"),
        (("double", "assets", "Town", "peak_demand", "1"), "cannot be 'double'"),
        (("scale", "assets", "Town", "type", "2"), "cannot be scaled"),
        (("scale", "assets", "Town", "peak_demand", "twice"), "the factor is 'twice'"),
        (("scale_column", "assets", "Town", "peak_demand", "2"), "row must be empty"),
        (("add", "assets", "Wind", "capacity", "2"), "Use 'set' for a cell"),
        (("remove", "settings", "", "", ""), "takes a row"),
        (("set", "profiles", "x", "Sunshine", "1"), "cannot name a row of Profiles"),
        (("set", "profiles", "1 -> 20", "Sunshine", "1;" * 999 + "1"), "run past the end"),
    ],
)
def test_a_change_that_does_not_fit_stops_its_variant_and_not_the_base(editor, change, said):
    cells = dict(zip(("variant", "change", "table", "row", "column", "value"), ("dear", *change), strict=True))
    study = Study.of(
        editor.base.schema, editor.base.study.tables | {"variant_changes": {n: [c] for n, c in cells.items()}}
    )
    result = td.solve(study, variant="dearer")
    assert result.status == "invalid" and said in result.problems[0].message
    assert not errors(study) and (said == "not a number" or said in warnings(study)[0].message)


def test_variants_that_rest_on_each_other_are_refused(editor):
    with pytest.raises(StudyError, match="rests on"):
        variant_edits.rebase_variant(Draft(editor.base), "dear", "dearer")
    editor.edit("", lambda draft: draft.put("variants", "based_on", [0], ["dearer"]))
    assert "in turn based on it" in td.check(editor.base.study, variant="dear")[0].message
    assert "Did you mean 'dearer'" in td.solve(editor.base.study, variant="daerer").problems[0].message


def test_a_variant_is_renamed_copied_and_deleted_with_its_changes(editor):
    editor.put("dear", "flows", GAS, variable_cost=0.3)
    editor.edit("", lambda draft: variant_edits.rename_variant(draft, "dear", "high"))
    editor.edit("", lambda draft: variant_edits.copy_variant(draft, "high"))
    assert editor.cell("dearer", "flows", GAS, "variable_cost") == 0.3
    editor.edit("", lambda draft: variant_edits.delete_variant(draft, "high"))
    assert (editor.base.names("variants"), [each[0] for each in editor.changes]) == (["high 2"], ["high 2"])


def editor_of(given):
    editor = Editor(STARTER)
    variant_edits.add_variant(draft := Draft(Inputs(given)), "v", "")
    editor.base = draft.inputs
    return editor


def two_days(**tables):
    days = {"rep_period": [1, 2], "num_timesteps": [2, 2]}
    profiles = {"rep_period": [1, 1, 2, 2], "load": [1, 1, 1, 1]}
    assets = [producer("gas"), consumer("town", 1, demand_profile="load"), storage("tank")]
    return editor_of(study(assets, [flow("gas", "town", 1)], rep_periods=days, profiles=profiles, **tables))


def delete_first(table):
    return lambda draft: edits.delete(draft, edits.plan_deletion(draft.inputs, [(table, 0)]))


WITH_AN_EMPTY_KEY_PART = [
    ("rep_periods_mapping", {"period": 1, "rep_period": 1}, "weight", {"period": [7]}),
    ("rep_periods_mapping", {"period": 1, "rep_period": 1}, "weight", {"scenario": [7]}),
    ("flow_partitions", blocks("gas", "town", "1"), "partition", {"rep_period": [2]}),
    ("asset_partitions", {"asset": "tank", "partition": "1", "rep_period": 2}, "partition", {"rep_period": [None]}),
    ("timeframe_partitions", {"asset": "tank", "partition": "1"}, "partition", {"asset": ["gas"]}),
    ("periods", {"period": 1, "num_timesteps": 1}, "num_timesteps", {"period": [2]}),
]


@pytest.mark.parametrize(("table", "row", "column", "new_key"), WITH_AN_EMPTY_KEY_PART)
def test_a_change_follows_a_row_whose_key_has_an_empty_part_and_goes_with_it(table, row, column, new_key):
    editor = two_days(**{table: [row]})
    editor.edit("v", lambda draft: draft.put(table, column, [0], [2]))
    changed = editor.base
    editor.edit("", lambda draft: edits.set_cells(draft, table, [0], new_key))
    assert float(editor.view("v").values(table, column)[0]) == 2
    for base in (editor.base, changed):
        editor.base = base
        editor.edit("", delete_first(table))
        assert editor.changes == []


def test_a_key_that_a_variant_refers_to_cannot_be_emptied():
    editor = two_days()
    editor.put("v", "assets", "tank", initial_capacity=5)
    with pytest.raises(StudyError, match="A variant refers to 'tank'"):
        editor.put("", "assets", "tank", name="")


@pytest.mark.parametrize(
    "edit", [delete_first("rep_periods"), lambda d: edits.set_cells(d, "rep_periods", [0], {"rep_period": [5]})]
)
def test_a_scaled_profile_is_no_part_of_the_first_representative_period(edit):
    editor = two_days()
    editor.edit("v", lambda draft: series_edits.scale(draft, "profiles", ["load"], range(4), 2))
    editor.edit("", edit)
    assert editor.changes == [("v", "scale_column", "", "load", "2")]


def test_a_rename_reaches_the_value_that_a_variant_gives_a_change_by_period():
    editor = Editor(VALLEY, v="")
    unit, (first, second, *_) = editor.base.names("thermal_units")[0], editor.base.names("buses")
    cells = {"from_period": [2], "table": ["thermal_units"], "name": [unit], "column": ["bus"], "value": [first]}
    editor.edit("", lambda draft: draft.replace("period_changes", cells))
    editor.edit("v", lambda draft: draft.put("period_changes", "value", [0], [second]))
    editor.put("", "buses", second, name="Far side")
    assert editor.view("v").values("period_changes", "value").tolist() == ["Far side"]


def test_profiles_whose_steps_a_variant_changes_are_not_reduced(editor):
    editor.edit("dear", lambda d: series_edits.scale(d, "profiles", ["Sunshine"], range(d.length("profiles")), 0.5))
    editor.edit("", lambda draft: draft.keep("rep_periods_mapping", []))
    assert REDUCTION.describe(editor.base)
    editor.edit("dearer", lambda draft: draft.put("profiles", "Sunshine", [11], [0.123]))
    with pytest.raises(StudyError, match="'dearer' changes rows of Profiles"):
        REDUCTION.describe(editor.base)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("daer,set,assets,Town,peak_demand,1", "no variant 'daer', so this change is not made. Did you mean 'dear'?"),
        (",set,assets,Town,peak_demand,1", "names no variant"),
        ("dear,set,assets,Town,peak_demand", "fewer fields"),
        ("dear;scale;assets;Town;peak_demand;1.125", "'1.125', which is ambiguous"),
    ],
)
def test_solving_a_variant_tells_of_changes_that_were_not_understood(tmp_path, rows, said):
    td.save(Editor(STARTER, dear="").base.study, tmp_path)
    header = "variant,change,table,row,column,value".replace(",", ";" if ";" in rows else ",")
    (tmp_path / "variant_changes.csv").write_text(f"{header}\n{rows}\n")
    assert said in " ".join(each.message for each in td.check(td.load(tmp_path), variant="dear"))
