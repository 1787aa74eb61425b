"""Tulipa's Tiny case, from an empty study, with nothing but the mouse, the keys and the clipboard."""

import pandas as pd
import pytest

from tulipa_desktop.gui.shell.navigation import NETWORK

# Investment cost, unit size and variable cost.
PLANTS = {"ocgt": (25, 100, "0.07"), "ccgt": (40, 400, "0,05"), "wind": (70, 50, "0.001"), "solar": (50, 10, "0")}


def copied(frame):
    """As a German Excel puts it on the clipboard."""
    return frame.to_csv(sep="\t", decimal=",", index=False, lineterminator="\r\n")


def test_tiny_is_built_by_pointing_and_clicking(blank, cases):
    def source(name):
        return pd.read_csv(cases / "tulipa-0.8" / "tiny" / f"{name}.csv", skiprows=1)

    blank.go_to("rep_periods")
    blank.type("1\t24\t1\t2\t24\t1\t3\t24\t1\n")
    blank.go_to("rep_periods_mapping")
    blank.paste(copied(source("rep-periods-mapping")))
    long = pd.concat([source("profiles-rep-periods-availability"), source("profiles-rep-periods-demand")])
    wide = long.pivot(index=["rep_period", "timestep"], columns="profile_name", values="value")
    blank.go_to("profiles")
    blank.paste(copied(wide.reset_index()))
    profile_of = source("assets-rep-periods-profiles").set_index("asset")["profile_name"]

    blank.go_to(NETWORK)
    blank.place("Consumer", "demand", (600, 230))
    blank.fill(blank.field("assets", "peak_demand"), "1115")
    blank.choose(blank.field("assets", "demand_profile"), profile_of["demand"])
    blank.place("Producer", "ens", (600, 400))
    blank.fill(blank.field("assets", "initial_capacity"), "1115")
    blank.connect("ens", "demand")
    blank.fill(blank.field("flows", "variable_cost"), "0.18")
    for at, (name, (cost, size, variable_cost)) in enumerate(PLANTS.items()):
        blank.place("Producer", name, (200, 60 + 105 * at))
        blank.tick(blank.field("assets", "investable"))
        blank.tick(blank.field("assets", "investment_integer"))
        blank.fill(blank.field("assets", "investment_cost"), cost)
        blank.fill(blank.field("assets", "capacity"), size)
        if name in profile_of:
            blank.choose(blank.field("assets", "availability_profile"), profile_of[name])
        blank.connect(name, "demand")
        blank.fill(blank.field("flows", "variable_cost"), variable_cost)
    blank.go_to("assets")
    blank.enter(blank.cells("assets", "name").index("ccgt"), "investment_limit", "10000")

    assert blank.problems() == []
    assert blank.solve().objective == pytest.approx(269238.43825, rel=1e-9)
