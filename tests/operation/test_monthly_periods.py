"""Periods of 730 hours stand for the months of the calendar."""

import numpy as np
import pytest

import tulipa_desktop as td
from tests.operation.systems import demand, operation, thermal
from tulipa_desktop.gui.charts.date_ticks import date_ticks
from tulipa_desktop.operation.kind import OPERATION
from tulipa_desktop.results.dates import Dates, row_starts
from tulipa_desktop.results.time_axis import months_of


@pytest.fixture(scope="module")
def result():
    settings = {"start_date": "2011-01-01", "periods_per_year": 12}
    units = {"thermal_units": [thermal("A", 10)], "demands": [demand("town")], "demand_mw": {"town": 50}}
    return td.solve(operation((730,), 24, 1, settings, **units))


def test_each_month_holds_its_own_period_and_no_other(result):
    months = months_of(OPERATION.ledger(result).time_axes, np.full(24, 730.0))
    assert (months.names[1], months.names[-1]) == ("Feb 2011", "Dec 2012")
    assert months.hours == pytest.approx(730 * np.eye(24))


def test_the_axis_names_months_with_their_years(result):
    dates = Dates.of_steps(result.calendar, 730.0 * np.arange(25), row_starts(result))
    assert list(date_ticks(dates, 0, 24 * 730, 4).values()) == ["Jan 2011", "Jul 2011", "Jan 2012", "Jul 2012"]
