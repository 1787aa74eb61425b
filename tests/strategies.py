"""Awkward cells and whole studies for the property tests."""

from functools import partial

from hypothesis import strategies as st

from tulipa_desktop.study.cells import tidy_text
from tulipa_desktop.study.schema import SETTINGS, CellType
from tulipa_desktop.study.study import Study

AWKWARD = [
    "NA", "N/A", "null", "nan", "None", "001", "1E5", "1,5", "1.500", "TRUE", "WAHR", "=A1", "+31", "-x", "@home",
    "'=A1", "'", "Zürich", "北京", "a;b", 'say "hi"', '"', "two\nlines", "a\tb", "#N/A", "2030-01-01", "MW", "p.u.",
    "<r>x</r>", "_x000D_", "{=1}", "name", "Timestep", "sep=;", "http://a.b", "a → b", "50%", "a & <b>",
]  # fmt: skip
names = st.sampled_from(AWKWARD) | st.text(max_size=8).map(tidy_text).filter(bool)
numbers = st.floats(allow_nan=False) | st.sampled_from([0.0, 1.5, 0.1 + 0.2, 1.234, 1500.0, 5e-324, 1e22, 1 / 3])
unreadable = st.sampled_from(["1,500", "12 MW", "=B2", "#REF!", "maybe"])


def cells(column):
    if column.type is CellType.TEXT:
        return st.sampled_from(["", *column.choices]) if column.choices else st.just("") | names
    values = st.booleans() if column.type is CellType.BOOLEAN else numbers
    return st.one_of(st.none(), values, values, unreadable)


@st.composite
def tables(draw, table):
    count = 1 if table.name == SETTINGS else draw(st.integers(0, 3))
    chosen = draw(st.lists(st.sampled_from(list(table.declared)), unique=True, max_size=6))
    if table.series:
        chosen += draw(st.lists(names.filter(lambda name: name not in table.declared), unique=True, max_size=3))
    columns = {name: draw(st.lists(cells(table.column(name)), min_size=count, max_size=count)) for name in chosen}
    for name in table.key:  # a row without any cell is not a row
        filled = st.integers(1, 9).map(float) if table.column(name).is_numeric else names
        filled = st.sampled_from(table.column(name).choices) if table.column(name).choices else filled
        columns[name] = draw(st.lists(filled, min_size=count, max_size=count))
    return columns


def studies(schema):
    return st.fixed_dictionaries({table.name: tables(table) for table in schema.tables}).map(partial(Study.of, schema))
