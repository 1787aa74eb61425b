"""A time series of an IARA case: a TOML description, with its values in a CSV or a binary file."""

import math
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tulipa_desktop.files import limits
from tulipa_desktop.files.text.csv_text import read_csv, read_text
from tulipa_desktop.files.text.sheets import read_sheet
from tulipa_desktop.study.problems import Problem, StudyError, has_errors, listed, warning
from tulipa_desktop.study.schema import CellType, Column, Table

_DIMENSIONS = {"period": 0, "season": 0, "scenario": 1, "sample": 1, "subperiod": 2}
_MOST_VALUES = 200_000_000


@dataclass(frozen=True)
class Extent:
    periods: int
    scenarios: int
    subperiods: int
    first_month: int  # counted from the year 0


def month_of(date: object) -> int:
    return 12 * int(str(date)[:4]) + int(str(date)[5:7]) - 1


def read_series(
    folder: Path, name: str, unit: str, labels: list[str], extent: Extent, problems: list[Problem]
) -> dict[str, np.ndarray]:
    """For each label, its values by period, scenario and subperiod. An empty `unit` stands for any."""
    stem = folder / Path(name.replace("\\", "/"))
    description = stem.with_name(f"{stem.name}.toml")
    try:
        about = tomllib.loads(read_text(description)[0])
        dimensions, sizes, known = list(about["dimensions"]), list(map(int, about["dimension_sizes"])), about["labels"]
        first_month = month_of(about["initial_datetime"])
        if len(sizes) != len(dimensions) or not 0 < min(sizes) <= math.prod(sizes) * len(known) <= _MOST_VALUES:
            raise ValueError("its sizes make no sense")
    except (KeyError, TypeError, ValueError) as fault:
        raise StudyError(
            f"{description.name} is no description of a series ({fault}). Write it again in IARA."
        ) from None
    places = [_DIMENSIONS.get(each, -1) for each in dimensions]
    if places != sorted(set(places) - {-1}):
        raise StudyError(
            f"{description.name} runs over {listed(dimensions)}. Give it by period, scenario and subperiod instead."
        )
    if unit and about.get("unit") != unit:
        raise StudyError(f"{description.name} is in '{about.get('unit')}', and IARA wants '{unit}' here. Convert it.")
    if lacking := [each for each in labels if each not in known]:
        raise StudyError(f"{description.name} has no series for {listed(lacking)}. Add it in IARA.")
    values = _values(stem, dimensions, sizes, known, problems)
    values = values.reshape(*(dict(zip(places, sizes, strict=True)).get(at, 1) for at in range(3)), len(known))
    if 2 in places and values.shape[2] != extent.subperiods:
        raise StudyError(
            f"{description.name} has {values.shape[2]} subperiods, and the case {extent.subperiods}. Make them agree."
        )
    offset = extent.first_month - first_month if dimensions[0] == "period" else 0
    fitted = _fitted(values, offset, extent, description.name, problems)
    return {label: fitted[..., known.index(label)] for label in labels}


def _values(
    stem: Path, dimensions: list[str], sizes: list[int], labels: list[str], problems: list[Problem]
) -> np.ndarray:
    text, binary = (stem.with_name(stem.name + suffix) for suffix in (".csv", ".qvr"))
    if binary.is_file() and not text.is_file():
        limits.check_file_size(binary)
        if binary.stat().st_size != 8 * math.prod(sizes) * len(labels):
            raise StudyError(
                f"{binary.name} does not have the size that its description gives. Write it again in IARA."
            )
        return np.fromfile(binary, "<f8")
    keys = tuple(Column(each, each, CellType.INTEGER, "", required=True) for each in dimensions)
    table = Table(
        stem.name, text.name, "row", "", keys, key=tuple(dimensions), series=Column("", "", CellType.NUMBER, "")
    )
    found: list[Problem] = []
    columns = read_sheet(read_csv(text), table, found).columns
    if has_errors(found):
        raise StudyError(Problem(each.severity, None, None, None, each.message) for each in found)
    if faulty := [each for each in (*dimensions, *labels) if each not in columns or columns[each].dtype == object]:
        raise StudyError(f"{text.name} needs a column of numbers for {listed(faulty)}. Correct it.")
    problems += [warning(each.message) for each in found]
    steps, values = np.array([columns[each] - 1 for each in dimensions]), np.full((*sizes, len(labels)), np.nan)
    is_within = np.all((steps >= 0) & (steps < np.array(sizes)[:, None]) & (steps == np.floor(steps)), axis=0)
    if not is_within.all() or np.unique(steps, axis=1).shape[1] < len(is_within):
        raise StudyError(f"{text.name} has a row twice, or one outside the sizes in its description. Correct it.")
    values[tuple(steps.astype(np.int64))] = np.column_stack([columns[each] for each in labels])
    return values


def _fitted(values: np.ndarray, offset: int, extent: Extent, name: str, problems: list[Problem]) -> np.ndarray:
    """A series that is too short starts again, as in IARA. `offset` is by how many months it starts before the case."""
    (periods, scenarios, subperiods, _), wanted = values.shape, np.arange(extent.periods)
    if not 0 <= offset <= periods - extent.periods:
        if not np.array_equal(values[(wanted + offset) % periods], values[wanted % periods], equal_nan=True):
            message = f"By its date, {name} does not cover the case's months. Its first period is taken as period 1."
            problems.append(warning(message))
        offset = 0
    for noun, has, needs in (("periods", periods, extent.periods), ("scenarios", scenarios, extent.scenarios)):
        if 1 < has < needs:
            problems.append(warning(f"{name} has {has} {noun}, and the case {needs}, so they are repeated in turn."))
    steps = np.arange(extent.scenarios) % scenarios, np.arange(extent.subperiods) % subperiods
    return np.asarray(values[np.ix_((wanted + offset) % periods, *steps)])
