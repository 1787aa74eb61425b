"""Our time tables and profiles as the rows of a Tulipa 0.22 case."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.files.tulipa import layout
from tulipa_desktop.files.tulipa.writing.elements import Case
from tulipa_desktop.planning.time.axes import Periods, Timesteps, seasonal_profile_names, series_on
from tulipa_desktop.planning.time.partitions import seasonal_partition_rows
from tulipa_desktop.study.inputs import Inputs


def add_time(case: Case) -> None:
    for year in case.years.numbers:
        view = case.years.view(year)
        timesteps = Timesteps(view, year)
        periods = Periods(view, timesteps)
        for number, length, first in zip(timesteps.numbers, timesteps.lengths, timesteps.span_edges, strict=False):
            hours = timesteps.hours[first]
            case.add("rep-periods-data", year, rep_period=number, num_timesteps=length, resolution=hours)
        _add_mapping(case, periods, timesteps)
        _add_profiles(case, view, timesteps)
        _add_seasonal_profiles(case, view, periods)
        _add_partitions(case, view, timesteps)
    scenarios = zip(periods.scenarios, periods.probabilities, strict=True)
    case.rows["stochastic-scenario"] += [{"scenario": number, "probability": share} for number, share in scenarios]
    links = {(row["asset"], row[layout.VINTAGE], row["profile_type"]): row for row in case.rows["assets-profiles"]}
    case.rows["assets-profiles"] = list(links.values())  # a vintage comes up in each year in which it runs


def _add_mapping(case: Case, periods: Periods, timesteps: Timesteps) -> None:
    weights = periods.weights.tocoo()
    idle = np.setdiff1d(np.arange(periods.length), weights.row)  # a period counts even if nothing stands for it
    entries = [*zip(weights.row, weights.col, weights.data, strict=True), *((step, 0, 0.0) for step in idle)]
    for step, span, weight in sorted(entries):
        when = {"scenario": periods.scenarios[periods.span[step]], "period": periods.numbers[step]}
        case.add("rep-periods-mapping", periods.year, **when, rep_period=timesteps.numbers[span], weight=weight)
    for number, count in dict(zip(periods.numbers, periods.timesteps, strict=True)).items():
        case.add("timeframe-data", periods.year, period=number, num_timesteps=count)


def _add_profiles(case: Case, view: Inputs, timesteps: Timesteps) -> None:
    year, used = timesteps.year, dict[str, None]()
    for table, columns in (("assets", layout.ASSET_PROFILES), ("flows", layout.FLOW_PROFILES)):
        for kind, column in columns.items():
            rows = np.flatnonzero(view.counts(table, column))
            vintages = np.full(len(rows), year)
            if (table, kind) == ("assets", "availability"):
                held = case.years.cohorts("assets", year, "initial_capacity", view.counts(table, column))
                rows = np.append(rows, held.rows[held.is_apart])
                vintages = np.append(vintages, held.vintages[held.is_apart])
            names = case.years.of_vintages(table, column, rows, vintages)
            for row, vintage, name in zip(rows, vintages, names, strict=True):
                if name and kind == "commodity_price" and (price := view.values("flows", "commodity_price")[row]) <= 0:
                    if price:
                        why = "Tulipa refuses a profile on a negative price, so it is left out"
                        case.lose(view.names(table)[row], why)
                elif name:
                    key = dict(
                        zip(layout.KEYS[table[:-1]], view.keys(table, view.schema[table].named_by)[row], strict=True)
                    )
                    case.add(f"{table}-profiles", int(vintage), **key, profile_type=kind, profile_name=name)
                    used[name] = None
    steps = list(zip(*(each.tolist() for each in timesteps.key_columns(np.arange(timesteps.length))), strict=True))
    for name, values in zip(used, series_on(timesteps, view, "profiles", list(used)), strict=True):
        for (number, step), value in zip(steps, values.tolist(), strict=True):
            if value == value:  # a year's own profile needs no values while no unit of that year runs
                case.add("profiles-rep-periods", year, profile_name=name, rep_period=number, timestep=step, value=value)


def _add_seasonal_profiles(case: Case, view: Inputs, periods: Periods) -> None:
    used: dict[str, None] = {}
    for kind, column in layout.SEASONAL_PROFILES.items():
        names = seasonal_profile_names(view, periods, column)
        for row, at in zip(*np.nonzero(names != ""), strict=True):
            link = {"asset": view.names("assets")[row], "scenario": periods.scenarios[at], "profile_type": kind}
            case.add("assets-timeframe-profiles", periods.year, **link, profile_name=names[row, at])
            used[names[row, at]] = None
    for name, values in zip(used, series_on(periods, view, "timeframe_profiles", list(used)), strict=True):
        for number, value in dict(zip(periods.numbers.tolist(), values.tolist(), strict=True)).items():
            case.add("profiles-timeframe", periods.year, profile_name=name, period=number, value=value)


def _add_partitions(case: Case, view: Inputs, timesteps: Timesteps) -> None:
    def cells(table: str, row: int) -> dict[str, str]:
        columns = (*view.schema[table].named_by, "specification", "partition")
        return {name: view.values(table, name)[row] for name in columns}

    for table in ("flow_partitions", "asset_partitions"):
        numbers, owners, chosen = view.values(table, "rep_period"), view.owners(table), dict[tuple[int, int], int]()
        rows = np.flatnonzero(view.in_use(table))
        for row in rows[np.argsort(np.isfinite(numbers[rows]), kind="stable")]:  # a period's own row comes last
            chosen |= {(owners[row], each): row for each in timesteps.numbers if not abs(numbers[row] - each) > 0}
        for (_, number), row in chosen.items():
            case.add(f"{table.replace('_', 's-rep-periods-')}", timesteps.year, **cells(table, row), rep_period=number)
    for row in np.flatnonzero(seasonal_partition_rows(view, timesteps.year)).tolist():
        case.add("assets-timeframe-partitions", timesteps.year, **cells("timeframe_partitions", row))
