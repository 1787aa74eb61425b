"""The analyst's own technologies: a workbook in their home folder, which they can also give to others."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from tulipa_desktop.files.formats import read_tables
from tulipa_desktop.files.safety.atomic import remove
from tulipa_desktop.files.safety.keeping import keeping
from tulipa_desktop.files.workbook.writing import write_workbook
from tulipa_desktop.home import home
from tulipa_desktop.kind.interface import Kind
from tulipa_desktop.study.asking import Asker
from tulipa_desktop.study.cell_checks import check_table
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.editing.exchange import exchange, name_money
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGIES
from tulipa_desktop.study.money import NAMELESS, money_parts
from tulipa_desktop.study.problems import StudyError, has_errors
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.validation import ValidationReport


def _own_path() -> Path:
    return home() / "technologies.xlsx"


def read_shelf(path: Path, kind: Kind) -> Inputs:
    """The technologies of a workbook, which may be that of a whole study."""
    assert kind.library
    reading = read_tables(path, into=kind.new_study())
    if reading.schema is not kind.schema or not getattr(reading.sheets.get(TECHNOLOGIES), "length", 0):
        raise StudyError(f"{path.name} holds no technologies. It needs a sheet of that name, with a row for each.")
    wanted = (SETTINGS, *kind.library.tables, *([kind.rule_sets.time_table] if kind.rule_sets else []))
    study = Study.of(kind.schema, {name: sheet.columns for name, sheet in reading.sheets.items() if name in wanted})
    shelf = Inputs(study.with_settings(currency=reading.money) if reading.money not in ("", NAMELESS) else study)
    report = ValidationReport(shelf)
    for table in kind.library.tables:
        check_table(report, kind.schema[table])
    faults = [each for each in (*reading.problems, *report.problems) if not str(each.column).endswith("_profile")]
    if has_errors(faults):
        raise StudyError([each for each in faults if each.severity == "error"])
    return shelf


def own_shelf(kind: Kind) -> Inputs:
    return read_shelf(_own_path(), kind) if _own_path().is_file() else Inputs(Study.of(kind.schema, {}))


def write_shelf(shelf: Inputs, kind: Kind, path: Path) -> None:
    assert kind.library
    write_workbook(shelf.study, path, only=kind.library.tables)


def save_own(shelf: Inputs, kind: Kind) -> None:
    if not shelf.length(TECHNOLOGIES):
        remove(_own_path())
        return
    with keeping("replace"):
        write_shelf(shelf, kind, _own_path())


def without(shelf: Inputs, kind: Kind, names: list[str]) -> Draft:
    assert kind.library
    draft = Draft(shelf)
    for table in kind.library.tables:
        draft.keep(table, np.flatnonzero(~np.isin(shelf.cells(table)[kind.schema[table].key[0]], names)))
    return draft


def merged(own: Inputs, other: Inputs, kind: Kind, asker: Asker) -> Inputs:
    """Those of `other` take the place of any with the same name."""
    assert kind.library
    draft, theirs = without(own, kind, other.names(TECHNOLOGIES)), Draft(other)
    if not own.length(TECHNOLOGIES):
        name_money(draft, money_parts(other.study.money)[0])
    money = draft.inputs.study.money
    exchange(theirs, money, asker.factor(other.study.money, money))
    for name in other.names(TECHNOLOGIES):
        kind.library.adopt(draft, theirs.inputs, name)
    return draft.inputs
