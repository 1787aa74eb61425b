"""Opens and saves a study in any format. What a path holds is recognised by its content."""

from __future__ import annotations

import gc
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Literal

from tulipa_desktop.files.csv_folder import folder_sources, holds_own_study, table_files, write_folder
from tulipa_desktop.files.iara.importer import is_iara_case, read_iara_case
from tulipa_desktop.files.project.archive import Project, read_project, write_project
from tulipa_desktop.files.project.contents import MANIFEST
from tulipa_desktop.files.pypsa.reading.netcdf import HDF5, OLD_NETCDF
from tulipa_desktop.files.pypsa.reading.tables import is_pypsa
from tulipa_desktop.files.safety.seals import identity_of, stamp_of
from tulipa_desktop.files.study_tables import Reading, read_own_tables
from tulipa_desktop.files.text.headings import table_called
from tulipa_desktop.files.tulipa.reading.importer import is_tulipa_folder, read_tulipa_folder
from tulipa_desktop.files.workbook.reading import WORKBOOK_PART, workbook_sources
from tulipa_desktop.kind_registry import kind_of
from tulipa_desktop.study.cell_checks import check_names
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.problems import Problem, StudyError
from tulipa_desktop.study.schema import SETTINGS, Table
from tulipa_desktop.study.study import Study
from tulipa_desktop.study.validation import ValidationReport

# The larger readers and writers are imported where they are used, because every start would wait for them.

Format = Literal["project", "workbook", "folder", "tulipa", "iara", "pypsa", "csv"]

PROJECT_SUFFIX = ".tulipa"
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"


def format_of(path: Path) -> Format:
    with explained(path):
        if is_iara_case(path) and not (path.is_dir() and holds_own_study(path)):
            return "iara"
        if path.is_dir() and is_pypsa([each.stem for each in table_files(path)]) and not holds_own_study(path):
            return "pypsa"
        if path.is_dir():
            return "tulipa" if is_tulipa_folder(path) and not holds_own_study(path) else "folder"
        with path.open("rb") as file:
            start = file.read(4)
        if start == HDF5:
            return "pypsa"
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                names = archive.namelist()
            if MANIFEST in names:
                return "project"
            if WORKBOOK_PART in names:
                return "pypsa" if _is_pypsa_workbook(path) else "workbook"
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv", ".txt"):
        return "csv"
    if suffix == ".epw":
        raise StudyError(f"{path.name} holds time series of the weather. Open a study, and import them into that.")
    if start == _OLD_OFFICE_FILE or suffix in (".ods", ".xlsb"):
        raise StudyError(
            f"{path.name} is an .xls, .xlsb, .ods or password-protected workbook. Save it as a plain .xlsx."
        )
    if start.startswith(OLD_NETCDF):
        raise StudyError(f"{path.name} is in an old form of netCDF. Save the network again with a recent PyPSA.")
    if suffix in (PROJECT_SUFFIX, ".xlsx", ".xlsm", ".nc"):
        raise StudyError(f"{path.name} is damaged or incomplete. Open a backup, or ask for it to be sent again.")
    raise StudyError(
        f"{path.name} is not a study. Choose a .tulipa project, an .xlsx workbook or a folder of CSV files."
    )


def _is_pypsa_workbook(path: Path) -> bool:
    try:
        return is_pypsa([source.name for source in workbook_sources(path)])
    except StudyError:
        return False  # reading it will say what is wrong


def open_project(path: Path, with_runs: bool = True, todays_meaning: bool = False) -> Project:
    found, stamp = format_of(path), stamp_of(path)
    if found == "csv":
        raise StudyError(f"{path.name} is a single table, and a study needs several. Open the folder that it is in.")
    with explained(path):
        if found == "project":
            project = read_project(path, with_runs)
        else:
            project = Project(read_tables(path, None, todays_meaning).study())
    return replace(project, study=replace(project.study, identity=identity_of(path), stamp=stamp))


def read_tables(path: Path, into: Study | None = None, todays_meaning: bool = False) -> Reading:
    """The tables in a workbook, a folder or one CSV file, with any problems in reading them.

    If they are to go `into` a study, they need not be a whole one.
    """
    found = format_of(path)
    with explained(path), _without_collection():
        if found == "tulipa":
            return read_tulipa_folder(path, todays_meaning)
        if found == "iara":
            return read_iara_case(path)
        if found == "pypsa":
            from tulipa_desktop.files.pypsa.reading.importer import read_pypsa_network

            return read_pypsa_network(path)
        if found == "workbook":
            return read_own_tables(workbook_sources(path), path.name, into)
        if found == "folder":
            return read_own_tables(folder_sources(table_files(path)), str(path), into)
        beside = _tables_beside(path, into) if into else []
        files = [each for each in table_files(path.parent) if table_called(each.stem, beside)] if beside else []
        return read_own_tables(folder_sources([path, *files]), str(path), into, [each.name for each in beside])


def _tables_beside(path: Path, into: Study) -> list[Table]:
    """One table of a study's folder is in that study's money, and follows its rules."""
    own, rule_sets = table_called(path.stem, into.schema.tables), kind_of(into).rule_sets
    names = [SETTINGS, rule_sets.time_table] if rule_sets else [SETTINGS]
    try:
        is_of_study = own is not None and holds_own_study(path.parent)
    except OSError:  # a file can be readable in a folder that is not
        return []
    return [into.schema[name] for name in names if is_of_study and into.schema[name] is not own]


def read_study(path: Path, todays_meaning: bool = False) -> Study:
    return open_project(path, False, todays_meaning).study


def save_project(project: Project, path: Path) -> None:
    """Only a `.tulipa` file keeps the runs."""
    report = ValidationReport(Inputs(project.study))
    check_names(report)
    if report.problems:
        raise StudyError(report.problems)
    suffix = path.suffix.lower()
    if suffix == PROJECT_SUFFIX:
        write_project(project, path)
    elif suffix == ".xlsx" or (suffix == ".xlsm" and path.is_file()):
        from tulipa_desktop.files.workbook.saving import save_workbook

        save_workbook(project.study, path)
    elif suffix in (".csv", ".xls", ".xlsm", ".ods", ".zip") and not path.is_dir():
        raise StudyError(f"A study cannot be saved as {suffix}. Name a .tulipa file, an .xlsx file or a folder.")
    else:
        write_folder(project.study, path)


def write_for(layout: str, study: Study, folder: Path) -> list[Problem]:
    """In another program's layout. Gives what is left out or changed."""
    if layout != "pypsa":
        from tulipa_desktop.files.tulipa.writing.exporter import write_tulipa_folder

        return write_tulipa_folder(study, folder)
    from tulipa_desktop.files.pypsa.writing.exporter import write_pypsa_folder

    return write_pypsa_folder(study, folder)


def write_study(study: Study, path: Path) -> None:
    save_project(Project(study), path)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Millions of new rows would set off one full garbage collection after another, and none is garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as fault:
        raise StudyError(f"{fault.filename or path} does not exist. Check the name.") from None
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):  # all from a damaged list of contents
        raise StudyError(f"{path.name} is damaged. Open a backup, or ask for it to be sent again.") from None
    except OSError as fault:
        reason = (fault.strerror or str(fault)).lower()
        raise StudyError(f"{fault.filename or path} cannot be read: {reason}. Check that you may open it.") from fault
