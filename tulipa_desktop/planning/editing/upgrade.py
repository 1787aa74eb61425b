"""Brings a planning study of an earlier format to today's, and says what now differs for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tulipa_desktop.planning.checks import both_ways
from tulipa_desktop.planning.checks.both_ways import BothWays, Touched, names_touched, put_rules
from tulipa_desktop.planning.checks.investment import is_quoted
from tulipa_desktop.planning.checks.rule_differences import differences
from tulipa_desktop.planning.checks.study import check
from tulipa_desktop.planning.editing.pypsa_habits import FROM_PYPSA, keep_pypsa_habits
from tulipa_desktop.planning.editing.rule_switch import switch
from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS
from tulipa_desktop.planning.features.commitment.tables import is_committed
from tulipa_desktop.planning.features.limits import tables as limits
from tulipa_desktop.planning.features.limits.tables import LIMIT_TABLE
from tulipa_desktop.planning.features.markets.tables import MONTHLY
from tulipa_desktop.planning.features.reserves.tables import OFFERS
from tulipa_desktop.planning.tables.counted_carriers import CountedCarriers
from tulipa_desktop.planning.tables.quoted_costs import YEARS, has_short_loan
from tulipa_desktop.planning.tables.rules import PHYSICAL, RULES, TULIPA, is_physical
from tulipa_desktop.planning.tables.technologies import has_availability, is_renewable, is_unserved, technology_says
from tulipa_desktop.planning.time.axes import is_a_year, lasts_a_year
from tulipa_desktop.study.cell_checks import check_declarations
from tulipa_desktop.study.cells import empty
from tulipa_desktop.study.draft import Draft
from tulipa_desktop.study.inputs import Inputs
from tulipa_desktop.study.labels import TECHNOLOGY
from tulipa_desktop.study.problems import StudyError, has_errors, in_sentence, listed, remedies_of
from tulipa_desktop.study.schema import SETTINGS
from tulipa_desktop.study.validation import ValidationReport
from tulipa_desktop.study.variants.resolving import resolve
from tulipa_desktop.study.variants.tables import variant_names

_MOST_VARIANTS = 20  # that are searched for what differs, so that a study with hundreds still opens at once
_MOST_CELLS = 8
_UNKNOWN = "It has errors, so what now differs for it could not be worked out. Mend them, and see the changelog."
_STILL_TULIPA = "It keeps Tulipa's rules, because of its errors. Mend them, and then switch to physical rules."


@dataclass(frozen=True)
class Change:
    words: str  # they follow the names of what it touches
    touches: Callable[[BothWays], Touched]
    is_physical_only: bool = True


def upgrade(draft: Draft, version: int) -> list[str]:
    states_no_rules = version == 1 and empty(draft.cells(SETTINGS)[RULES]).all()
    if states_no_rules:
        put_rules(draft, TULIPA)
    elif version == 1 and not is_physical(draft.inputs):
        return []  # it has none of the later columns, and Tulipa's rules are as they were
    if not _is_sound(draft.inputs):
        return [_STILL_TULIPA if states_no_rules else _UNKNOWN]
    if str(draft.inputs.setting("description")).startswith(FROM_PYPSA):
        keep_pypsa_habits(draft)
    names = variant_names(draft.inputs)[:_MOST_VARIANTS]
    studies = [draft.inputs, *filter(_is_sound, (resolve(draft.inputs, name).inputs for name in names))]
    return [*(_to_physical_rules(draft, studies) if states_no_rules else ()), *_changes(studies)]


def _is_sound(inputs: Inputs) -> bool:
    """An error with a remedy is a question, and the study can be read without its answer."""
    check_declarations(report := ValidationReport(inputs))
    check(report)
    return not has_errors(each for each in (*inputs.study.notes, *report.problems) if not remedies_of(each))


def _to_physical_rules(draft: Draft, studies: list[Inputs]) -> list[str]:
    try:
        conversion = switch(switched := Draft(draft.inputs), PHYSICAL)
    except StudyError:
        return [_STILL_TULIPA]
    for table in draft.schema.by_name:
        if switched.inputs.stored(table) is not draft.inputs.stored(table):
            draft.replace(table, switched.inputs.cells(table))
    touched: dict[str, dict[str, None]] = {}
    for difference in (each for study in studies for each in differences(study)):
        touched.setdefault(difference.effects[PHYSICAL], {}).update(dict.fromkeys(difference.elements))
    said = [f"Under physical rules: {_about(list(names), words)}" for words, names in touched.items()]
    if conversion.cells:
        cells = [f"{each.place} from {each.old} to {each.new}" for each in conversion.cells]
        converted = f"To keep their meaning, these were converted: {listed(cells, _MOST_CELLS)}."
        said.append(" ".join([converted, *conversion.remarks]))
    opening = "It now follows physical rules. For its old answer, set 'Rules' to tulipa in Settings."
    return [opening, *said] if said else []


def _about(names: list[str], words: str) -> str:
    return f"{listed(names)}: {in_sentence(words)}" if names else words


def _changes(studies: list[Inputs]) -> list[str]:
    touched: dict[str, dict[str, None]] = {}
    for inputs in studies:
        study = BothWays(inputs)
        for change in (each for each in CHANGES if is_physical(inputs) or not each.is_physical_only):
            if (names := names_touched(study, change.touches(study))) is not None:
                touched.setdefault(change.words, {}).update(dict.fromkeys(names))
    return [_about(list(names), words) for words, names in touched.items()]


def _is_blank(study: BothWays, *columns: str) -> np.ndarray:
    return np.any([empty(study.inputs.cells("assets")[each]) for each in columns], axis=0)


def _limits(study: BothWays) -> Touched:
    """Only where one of the new ways of counting meets something that it counts."""
    inputs, types = study.inputs, study.asset("type")
    found = np.zeros(inputs.length(LIMIT_TABLE), dtype=bool)
    if not len(found):
        return {}
    carriers = CountedCarriers(inputs)
    for row in np.flatnonzero(inputs.in_use(LIMIT_TABLE)).tolist():
        measures, assets, candidates = carriers.measures(row), carriers.counted_assets(row), carriers.of_limit(row)
        has_others = candidates is not None and (len(set(carriers.of_flows)) > 1 or "conversion" in types)
        stores = assets & (types == "storage") & is_renewable(inputs)
        is_named = bool(inputs.values(LIMIT_TABLE, TECHNOLOGY)[row])
        found[row] = (
            has_others
            or limits.FIRM in measures
            or (limits.RENEWABLE in measures and stores.any())
            or (is_named and (assets & is_unserved(inputs)).any())
            or (candidates is not None and (study.asset("consumer_balance_sense") == "<=").any())
        )
    return {LIMIT_TABLE: found}


def _reserves(study: BothWays) -> Touched:
    offers = np.isin(np.arange(study.inputs.length("assets")), study.inputs.owners(OFFERS))
    return {"assets": offers & ((study.asset("type") == "conversion") | study.has("assets", "is_seasonal"))}


def _peak_charges(study: BothWays) -> Touched:
    has_charge = study.has("assets", "peak_charge")
    for periods in study.timeframes if has_charge.any() else ():
        lasting = (periods.weights @ periods.span_hours) / np.clip(periods.weights.sum(axis=1), 1e-9, 1)
        longest = max(
            np.bincount(periods.span, lasting).max(), periods.span_hours[periods.rep_period_weights > 0].sum()
        )
        if lasts_a_year(longest) and not is_a_year(longest):
            return {"assets": has_charge}
    return {}


def _repeats_in_months(study: BothWays) -> Touched:
    is_monthly = study.has("assets", "peak_charge") & (study.asset("peak_charge_period") == MONTHLY)
    has_part = any(((each.weights.data > 1) & (each.weights.data % 1 > 1e-6)).any() for each in study.timeframes)
    return {"assets": is_monthly & has_part}


def _profiles_in_blocks(study: BothWays) -> Touched:
    inputs = study.inputs
    in_blocks = np.isin(np.arange(inputs.length("flows")), inputs.owners("flow_partitions"))
    ratios = (inputs.values(RELATIONSHIPS, "ratio_profile") != "") & in_blocks.any()
    return {"flows": in_blocks & study.has("flows", "efficiency_profile"), RELATIONSHIPS: ratios}


def _short_loans(study: BothWays) -> Touched:
    inputs = study.inputs
    if inputs.is_on(YEARS):
        return {}
    return {table: is_quoted(inputs, table) & has_short_loan(inputs, table) for table in ("assets", "flows")}


CHANGES = (
    Change(
        "Its instalments end before its technical lifetime, so they are now spread over that. It costs less a year.",
        _short_loans,
        is_physical_only=False,
    ),
    Change(
        "Its units are now on whole or off. To let a part of one be on, untick 'Whole units on'.",
        lambda study: {"assets": is_committed(study.inputs) & _is_blank(study, "unit_commitment_integer")},
    ),
    Change("What is left after its whole units can now run, as one smaller unit.", both_ways.smaller_units),
    Change(
        "Starts, minimum times and ramps now wrap round a period that repeats. To start each afresh, untick 'Follows "
        "itself' in Representative periods.",
        both_ways.repeating_periods,
    ),
    Change(
        "An empty ramp is now no limit, where it was 0.",
        lambda study: {"assets": study.has("assets", "ramping") & _is_blank(study, "max_ramp_up", "max_ramp_down")},
    ),
    Change(
        "It no longer runs both ways in one timestep, which may have burnt a surplus. To allow that, tick 'May charge "
        "and discharge at once' or 'May send both ways at once'.",
        both_ways.one_way_at_a_time,
    ),
    Change(
        "An existing capacity that is given for a year now holds until another is given. Check the later years.",
        both_ways.held_capacity,
    ),
    Change(
        "If it is not built, or is retired whole, it no longer ties the angles at its ends. A solve takes longer.",
        both_ways.absent_lines,
    ),
    Change("Without a profile its inflow is now constant, where there was none.", both_ways.steady_inflows),
    Change(
        "A weight that averages over several years no longer shrinks its seasonal moves or widens its energy limits.",
        both_ways.averaged_years,
    ),
    Change(
        "It now counts what is delivered in one carrier, and demand includes what converters take. A firm margin "
        "holds in every timestep, and a store counts with its energy. Check its sum in the results.",
        _limits,
        is_physical_only=False,
    ),
    Change(
        "Its reserve now counts in the reserve's carrier, and a seasonal store needs the charge for it.",
        _reserves,
        is_physical_only=False,
    ),
    Change(
        "The last repeat of a representative period no longer sets the next month's peak.",
        _repeats_in_months,
        is_physical_only=False,
    ),
    Change("Each month or year now pays for its own peak.", _peak_charges, is_physical_only=False),
    Change(
        "Its profile now counts timestep by timestep within a block, where it was averaged.",
        _profiles_in_blocks,
        is_physical_only=False,
    ),
)


def upgrade_remarks(inputs: Inputs) -> list[str]:
    """What differs in how a result is shown, and leaves its cost as it was."""
    is_unsaid = has_availability(inputs) & inputs.in_use("assets") & ~technology_says(inputs, "follows_weather")[1]
    words = "Curtailment is no longer guessed. To count it, tick 'Follows the weather' for its technology."
    names = [inputs.names("assets")[row] for row in np.flatnonzero(is_unsaid)]
    return [_about(names, words)] if names else []
