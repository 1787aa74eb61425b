"""Other ways of drawing the same system. Each changes a sketch in place."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tests.planning.same_system.sketch import GAS, HEAT, HYDROGEN, POWER, STEPS
from tulipa_desktop.planning.tables.schema import SCHEMA
from tulipa_desktop.study.inputs import ARROW

_FLOW_KEY = ("from_asset", "to_asset", "circuit")
_AMOUNTS_OF_POWER = ("initial_capacity", "investment_limit", "min_capacity", "max_capacity", "initial_output")
_COSTS_OF_POWER = ("investment_cost", "overnight_cost", "fixed_cost")
_AMOUNTS = (
    *_AMOUNTS_OF_POWER,
    "peak_demand",
    "annual_demand",
    "initial_storage_capacity",
    "initial_storage_level",
    "final_storage_level",
    "storage_inflows",
    "initial_units_on",
    "max_energy_timeframe_partition",
    "min_energy_timeframe_partition",
    "initial_export_capacity",
    "initial_import_capacity",
    "maximum",
    "constant",
)


@dataclass(frozen=True)
class Redrawing:
    redraw: Callable
    needs: tuple
    apart: tuple  # the groups of features with which it would be another system
    changes: Callable  # whether a figure is of something that the redrawing replaces
    parts_differ: Callable  # whether the parts that it has made take whole-number decisions of their own


REDRAWINGS = {}


def redrawing(needs=(), apart=(), changes=lambda table, column, row: False, parts_differ=lambda result: False):
    def listed(redraw):
        REDRAWINGS[redraw.__name__] = Redrawing(redraw, needs, apart, changes, parts_differ)
        return redraw

    return listed


def _scale(row, columns, factor):
    for column in columns:
        if row.get(column) is not None:
            row[column] *= factor


def _is_in_blocks(sketch, flow):
    return bool(sketch.rows("flow_partitions", **{name: flow.get(name) for name in _FLOW_KEY}))


def _referring(table, target):
    return [column.name for column in SCHEMA[table].columns if column.refers_to == target]


def _rows_about(sketch, name):
    """The rows of other tables that name this asset, each with its table and the columns in which it does."""
    for table, rows in list(sketch.tables.items()):
        for row in list(rows):
            if columns := [column for column in _referring(table, "assets") if row.get(column) == name]:
                yield table, row, columns


def without_whole_numbers(sketch):
    """In how it runs. Investments stay whole."""
    for row in sketch.of_type("storage") + [flow for flow in sketch.flows if flow.get("is_transport")]:
        row["may_run_both_ways"] = True
    for plant in sketch.assets:
        if plant.get("unit_commitment"):
            plant["unit_commitment_integer"] = False


# Names and order

_MISLEADING = ("Solar", "Wind", "Coal", "ENS", "Unserved", "Shed", "Lost load", "Slack", "Battery", "Hydro", "Import")


@redrawing()
def renamed_and_shuffled(sketch):
    """The new names sort in another order, and suggest other things."""
    sketch.is_shuffled = True
    numbers = iter(sketch.random.sample(range(1000), 1000))

    def new_names(names):
        return {name: f"{sketch.random.choice(_MISLEADING)} {next(numbers)}" for name in names}

    def follow(target, names):
        for table, rows in sketch.tables.items():
            for column in _referring(table, target):
                for row in rows:
                    if row.get(column):
                        row[column] = names[row[column]]

    for table in ("assets", "technologies", "limits", "reserves", "investment_groups", "flow_relationships"):
        names = new_names(row["name"] for row in sketch.tables[table])
        for row in sketch.tables[table]:
            row["name"] = names[row["name"]]
        follow(table, names)
        sketch.old_names |= {new: old for old, new in names.items()}
    for table, profiles in (("profiles", sketch.profiles), ("timeframe_profiles", sketch.seasonal_profiles)):
        names = new_names(list(profiles))
        for old, new in names.items():
            profiles[new] = profiles.pop(old)
        follow(table, names)


# Ratings


def _is_sum_of_ratings(table, column, row):
    """These add up MW as they are rated."""
    return table in ("key_figures", "summary") and row[-1].startswith(
        ("Existing capacity", "Capacity built", "Generation built", "Converter intake built")
    )


@redrawing(changes=_is_sum_of_ratings)
def rated_by_another_carrier(sketch):
    """Every converter whose flows keep their proportions. Otherwise another rating is another plant."""
    for converter in sketch.of_type("conversion"):
        if _keeps_proportions(sketch, converter):
            _rate_anew(sketch, converter)


def _keeps_proportions(sketch, converter):
    flows = sketch.flows_at(converter["name"])
    has_blocks = {_is_in_blocks(sketch, flow) for flow in flows}
    if any(flow.get("efficiency_profile") for flow in flows):
        # A block has one proportion for several steps, and a limit on capacity knows no availability.
        return has_blocks == {False} and not sketch.rows("limits", measure="capacity", carrier=HEAT)
    return converter.get("output_mode") != "alternatives" and len(has_blocks) == 1


def _rate_anew(sketch, converter):
    name = converter["name"]
    (intake,), outputs = sketch.flows_in(name), sketch.flows_out(name)
    made = {flow["carrier"]: flow["efficiency"] * intake.get("efficiency", 1.0) for flow in outputs}
    per_intake = made | {intake["carrier"]: 1.0, None: sum(made.values())}
    old = converter.get("rated_carrier")
    new = sketch.random.choice([each for each in per_intake if per_intake[each] != per_intake[old]])
    factor = per_intake[new] / per_intake[old]
    if profile := outputs[0].get("efficiency_profile"):
        # What a rating of the one allows of the other varies, which an availability profile says.
        power = 1 if old == intake["carrier"] else -1
        shares = [each**power for each in sketch.profiles[profile]]
        factor *= (highest := max(each.max() for each in shares))
        sketch.profiles[f"{name} rating"] = [each / highest for each in shares]
        converter["availability_profile"] = f"{name} rating"
    size = converter.setdefault("capacity", 1.0) if converter.get("investable") else None
    for member in sketch.rows("group_members", asset=name):
        member.setdefault("coefficient", size)
    converter["rated_carrier"], sketch.ratings[name] = new, factor
    for row in (converter, *sketch.rows("asset_years", asset=name)):
        _scale(row, (*_AMOUNTS_OF_POWER, "capacity"), factor)
        _scale(row, _COSTS_OF_POWER, 1 / factor)


# Halves


def _split(sketch, asset):
    name, twin = asset["name"], f"{asset['name']} twin"
    sketch.old_names[twin] = name
    if profile := asset.get("set_output_profile"):
        sketch.profiles[profile] = [each / 2 for each in sketch.profiles[profile]]
    _scale(asset, _AMOUNTS, 0.5)
    sketch.assets.append(asset | {"name": twin})
    for table, row, columns in list(_rows_about(sketch, name)):
        _scale(row, _AMOUNTS, 0.5)
        copy = sketch.add(table, **row | dict.fromkeys(columns, twin))
        if "name" in copy:
            copy["name"] += " twin"


def _falls_into_halves(sketch, plant):
    """Whole units need an even number, and nothing that they share: a half could not borrow from the other."""
    if plant.get("investment_integer"):
        return False
    if sketch.settings.get("use_rolling_horizon") and (plant.get("ramping") or plant.get("unit_commitment")):
        return False  # a window may load the halves unevenly, blind to what that costs the next
    if not plant.get("unit_commitment") or plant.get("unit_commitment_integer") is False:
        return True
    name = plant["name"]
    sizes = [
        row["initial_capacity"] for row in (plant, *sketch.rows("asset_years", asset=name)) if "initial_capacity" in row
    ]
    shared = (
        "investable",
        "decommissionable",
        "ramping",
        "max_energy_timeframe_partition",
        "min_energy_timeframe_partition",
    )
    return (
        all(size / plant["capacity"] % 2 == 0 for size in sizes)
        and not any(plant.get(column) for column in shared)
        and not any(offer["maximum"] for offer in sketch.rows("reserve_offers", asset=name))
        and not sketch.rows("flow_relationships", flow_1_from_asset=name)
    )


@redrawing()
def plants_and_consumers_in_halves(sketch):
    """Not a consumer at which lines end: it is a place in the network too, and halves would be two places."""
    for plant in sketch.of_type("producer", "conversion"):
        if _falls_into_halves(sketch, plant):
            _split(sketch, plant)
    for consumer in sketch.of_type("consumer"):
        if not any(flow.get("is_transport") for flow in sketch.flows_at(consumer["name"])):
            _split(sketch, consumer)


def _one_half_charges_the_other(result):
    """Two stores can burn a surplus between them, which one store may not."""
    flows, output = result.tables["flows"], result.tables["output"]
    for twin in (name for name in output if name.endswith(" twin")):
        halves = [twin, twin.removesuffix(" twin")]
        intake = flows[[name for name in flows if name.split(ARROW)[1] in halves]].sum(axis=1)
        if (np.minimum(intake, output[halves].sum(axis=1)) > 1e-6).any():
            return True
    return False


@redrawing(needs=("battery",), apart=(("rolling_horizon",),), parts_differ=_one_half_charges_the_other)
def stores_in_halves(sketch):
    """A window of a rolling horizon may fill the halves unevenly, blind to what that costs the next."""
    for store in sketch.of_type("storage"):
        if _falls_into_halves(sketch, store):
            _split(sketch, store)


# Hubs and carriers


@redrawing()
def consumers_with_hubs(sketch):
    """The hub takes over all its flows."""
    for consumer in sketch.of_type("consumer"):
        name, hub = consumer["name"], f"{consumer['name']} hub"
        carrier = sketch.flows_in(name)[0]["carrier"]
        for table, row, columns in list(_rows_about(sketch, name)):
            if table in ("flows", "flow_years", "flow_partitions"):
                row |= dict.fromkeys(columns, hub)
        sketch.add_asset(hub, "hub", consumer["region"])
        if all(_is_in_blocks(sketch, flow) for flow in sketch.flows_at(hub)):  # its balance stays in those blocks
            sketch.add("flow_partitions", from_asset=hub, to_asset=name, specification="uniform", partition="2")
        sketch.add_flow(hub, name, carrier, cost=0.0)
        sketch.old_names[hub] = name


def _is_of_the_baths(table, column, row):
    """Demand moves from one carrier to another, and the pump is gone."""
    moved = ("Demand", "Share of demand", "Average price", "Cost of delivered", "Existing capacity")
    is_theirs = not {"pump", "baths", f"grid{ARROW}baths"}.isdisjoint(row)
    return is_theirs or (table in ("key_figures", "summary") and row[-1].startswith(moved))


@redrawing(needs=("heat_pump",), apart=(("limit_on_heat",),), changes=_is_of_the_baths)
def heat_as_electricity(sketch):
    """A limit on heat would lose a part of what it counts."""
    (intake,), (output,), baths = sketch.flows_in("pump"), sketch.flows_out("pump"), sketch.asset("baths")
    pairs = zip(sketch.profiles["bathing"], sketch.profiles["performance"], strict=True)
    sketch.profiles["bathing"] = [heat / performance for heat, performance in pairs]
    for row in (baths, *sketch.rows("asset_years", asset="baths")):
        row["peak_demand"] /= output["efficiency"]
    sketch.assets.remove(sketch.asset("pump"))
    sketch.flows.remove(output)
    for row in (intake, *sketch.rows("flow_partitions", to_asset="pump")):
        row["to_asset"] = "baths"


# Time

# A level or a state that is given, and a rolling horizon, have a beginning.
_NOT_CYCLIC = (("initial_levels",), ("stock_used",), ("state_before",), ("rolling_horizon",))
# A seasonal store joins the periods, so each is no cycle of its own.
_JOINED_PERIODS = (("seasonal_storage", "representative_periods"), ("seasonal_storage", "seasons"))


@redrawing(
    apart=(*_NOT_CYCLIC, *_JOINED_PERIODS, ("monthly_peak_charge", "calendar_year"), ("monthly_peak_charge", "seasons"))
)
def steps_begin_later(sketch):
    """By whole blocks, in each representative period. A step that has a date would move to other months."""
    block = 2 if sketch.tables["flow_partitions"] else 1
    shifts = [sketch.random.randrange(block, STEPS, block) for _ in sketch.tables["rep_periods"]]
    for name, own in sketch.profiles.items():
        sketch.profiles[name] = [np.roll(values, -shift) for values, shift in zip(own, shifts, strict=True)]


@redrawing(needs=("representative_periods",), apart=(*_NOT_CYCLIC, ("monthly_peak_charge",)))
def periods_begin_later(sketch):
    """Periods are not whole months, so they would share other months' peaks."""
    count = sketch.period_count
    shift = sketch.random.randrange(1, count)
    for row in sketch.tables["rep_periods_mapping"]:
        row["period"] = (row["period"] - 1 - shift) % count + 1
    for name, values in sketch.seasonal_profiles.items():
        sketch.seasonal_profiles[name] = values[shift:] + values[:shift]


@redrawing(
    apart=(
        ("representative_periods", "seasonal_storage"),
        ("representative_periods", "monthly_peak_charge"),
        ("initial_levels", "seasonal_storage"),  # the second year need not begin at that level
    )
)
def year_repeated_in_the_mapping(sketch):
    """The same periods follow once more. Half of a weight above 1 is half as many repeats, and so a shorter season."""
    count = sketch.period_count
    for row in list(sketch.tables["rep_periods_mapping"]):
        row["weight"] /= 2
        sketch.add("rep_periods_mapping", **row | {"period": row["period"] + count})
    for name, values in sketch.seasonal_profiles.items():
        sketch.seasonal_profiles[name] = values * 2
    for asset in sketch.assets if sketch.tables["rep_periods_mapping"][0]["weight"] > 1 else ():
        _scale(asset, ("max_energy_timeframe_partition", "min_energy_timeframe_partition"), 0.5)


_OF_DATED_PERIODS = ("monthly_peak_charge", "yearly_peak_charge", "energy_limits")


def _repeats_differ(result):
    """A unit may be on, or a store charge, in every other repeat. One repeat has no such middle way."""
    flows = result.tables["flows"].to_numpy()
    first, second = flows.reshape(-1, 2, STEPS, flows.shape[1]).swapaxes(0, 1)
    return result.gap is not None and not np.allclose(first, second, atol=1e-6)


@redrawing(
    apart=(*_NOT_CYCLIC, *_JOINED_PERIODS, *(("seasons", each) for each in _OF_DATED_PERIODS)),
    parts_differ=_repeats_differ,
)
def year_repeated_in_the_profiles(sketch):
    """Each representative period is twice as long. Seasons then last twice as long, and have other dates."""
    for row in sketch.tables["rep_periods"]:
        row["num_timesteps"] *= 2
    for row in sketch.tables["rep_periods_mapping"]:
        row["weight"] /= 2
    for name, own in sketch.profiles.items():
        sketch.profiles[name] = [np.tile(values, 2) for values in own]


@redrawing(needs=("scenarios",))
def year_repeated_as_a_scenario(sketch):
    (second,) = sketch.rows("scenarios", scenario=2)
    second["probability"] /= 2
    for table in ("scenarios", "rep_periods_mapping"):
        for row in sketch.rows(table, scenario=2):
            sketch.add(table, **row | {"scenario": 3})


# What nothing uses


@redrawing()
def with_unused_data(sketch):
    """Profiles, technologies, and assets that are inactive, unconnected, empty or never worth running."""
    sketch.profiles = {"unused price": None} | sketch.profiles
    sketch.add_profile("unused price", -500, 5000)
    sketch.add_seasonal_profile("unused level", 0, 1)
    sketch.add("technologies", name="unused", is_renewable=True, follows_weather=True, fixed_cost=1e5)
    sketch.add("technologies", name="unused shortage", is_unserved=True)
    sketch.add("technology_flows", technology="unused", direction="output", variable_cost=-50.0, emission_factor=3.0)
    calm = sketch.add_profile("calm", 0, 1)
    sketch.add_plant("mothballed", "producer", 50.0, True, True, availability_profile=calm, active=False)
    sketch.add_flow("mothballed", "grid", cost=0.0)
    sketch.add_plant("planned", "producer", 0.0, True, True, availability_profile=calm)
    sketch.add_flow("planned", "grid", cost=0.0)
    sketch.add_plant("empty store", "storage", 0.0, initial_storage_capacity=0.0)
    sketch.add_flow("grid", "empty store", efficiency=0.9)
    sketch.add_flow("empty store", "grid", efficiency=0.9)
    sketch.add_plant("empty converter", "conversion", 0.0, rated_carrier=sketch.random.choice((None, GAS)))
    sketch.add_flow("gas supply", "empty converter", GAS)
    sketch.add_flow("empty converter", "grid", efficiency=0.5)
    sketch.add_plant("empty stack", "conversion", 0.0, rated_carrier=sketch.random.choice((None, POWER)))
    sketch.add_asset("dead end", "hub", "east")
    sketch.add_flow("grid", "empty stack")
    sketch.add_flow("empty stack", "dead end", HYDROGEN, efficiency=0.7)
    sketch.add_asset("vacant", "consumer", peak_demand=0.0, value_of_lost_load=1.0)
    sketch.add_flow("grid", "vacant")
    sketch.add_flow("vacant", "grid")
    sketch.add_asset("dear market", "market", buy_price=1e6)
    sketch.add_flow("dear market", "grid")
    for reserve in sketch.tables["reserves"]:
        for name in ("mothballed", "planned", "empty store", "empty converter", "empty stack"):
            sketch.add("reserve_offers", asset=name, reserve=reserve["name"], cost=0.0)
