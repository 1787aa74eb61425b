"""Searches a commitment model without its network and with its twins counted together, which is a relaxation.

A limit that its answer breaks is put back, and twins whose sum cannot be shared out among them are parted. Then it is
searched again, until its answer is one of the whole model.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from tulipa_desktop.solver.highs.instance import HighsInstance
from tulipa_desktop.solver.highs.linear_program import LinearProgram
from tulipa_desktop.solver.highs.messages import Log, Options, Request
from tulipa_desktop.solver.methods.integer.network import WithoutNetwork, without_network
from tulipa_desktop.solver.methods.integer.search import CUT_SHORT, Incumbent, Search, gap_between, has_solution
from tulipa_desktop.solver.methods.integer.twins import Merged, merged, shared_rows

_NEAR_WHEN_RELAXED, _NEAR = 0.8, 0.95  # a line that is loaded so far is watched before it is broken
_MOST_ROUNDS = 30


def search_reduced(request: Request, search: Search) -> Incumbent | None:
    """Searches the relaxation. None if the model has neither a network nor twins, or if no solution is found."""
    network = without_network(LinearProgram.of_request(request), request.integer)
    integer, options = request.integer[network.kept], request.options
    is_parted = np.zeros(len(integer), dtype=bool)
    if not len(network.gone) and _merged(network.program, network, integer, is_parted).counts.max() == 1:
        return None
    if (is_watched := _watched_when_relaxed(network, options, search)) is None:
        return None
    bound, found = -math.inf, None
    for _ in range(_MOST_ROUNDS):
        program = network.watching(is_watched)
        twins = _merged(program, network, integer, is_parted)
        counts = f"{twins.integer.sum():,} of {integer.sum():,} whole numbers, and {is_watched.sum():,} line limits"
        search.tell(Log(f"Searching with identical units counted together: {counts}.\n"))
        model = HighsInstance(twins.program.request(options, twins.integer), search.deadline)
        search.follow(model, bound, options.mip_gap)
        if found is not None:
            model.suggest(np.bincount(twins.place, found))
        if not (model.run() or model.status in CUT_SHORT) or not has_solution(model):
            break
        sums, cost = model.solution()[0], model.highs.getObjectiveValue()
        bound, shares = max(bound, model.highs.getInfo().mip_dual_bound), (sums / twins.counts)[twins.place]
        is_broken = network.beyond(shares, 1) & ~is_watched
        is_watched |= network.beyond(shares, _NEAR)
        if is_broken.any() and not search.must_end:
            continue
        own = _shared_out(network, is_watched, twins, sums, options)
        found = found if own is None else own
        dearer = math.inf if own is None else program.cost @ own + program.offset
        if search.must_end or gap_between(dearer, bound) <= options.mip_gap or gap_between(dearer, cost) <= 1e-9:
            break
        is_uneven = twins.uneven(program, integer, sums, options)
        is_parted |= is_uneven if (is_uneven & ~is_parted).any() else True
    return None if found is None else Incumbent(network.restored(found), bound)


def _merged(program: LinearProgram, network: WithoutNetwork, integer: np.ndarray, is_parted: np.ndarray) -> Merged:
    is_shared = shared_rows(program, integer)
    is_shared[len(network.program.row_lower) :] = True
    return merged(program, integer, is_shared, is_parted)


def _watched_when_relaxed(network: WithoutNetwork, options: Options, search: Search) -> np.ndarray | None:
    """The limits that the model without whole numbers needs."""
    is_watched = np.zeros(len(network.gone), dtype=bool)
    if not len(network.gone):
        return is_watched
    model = HighsInstance(network.program.request(options), search.deadline)
    while model.run():
        is_broken = network.beyond(values := model.solution()[0], 1) & ~is_watched
        is_new = network.beyond(values, _NEAR_WHEN_RELAXED) & ~is_watched
        is_watched |= is_new
        if not is_broken.any():
            return is_watched
        rows, lower, upper = network.limits(is_new)
        model.highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return None


def _shared_out(
    network: WithoutNetwork, is_watched: np.ndarray, twins: Merged, sums: np.ndarray, options: Options
) -> np.ndarray | None:
    """The cheapest solution in which each group has so many units on. Limits that it breaks are watched from now on."""
    integer = twins.integer[twins.place]
    columns = np.flatnonzero(integer)
    groups, group = np.unique(twins.place[columns], return_inverse=True)
    adding = sparse.csr_array((np.ones(len(columns)), (group, columns)), (len(groups), len(integer)))
    while True:
        program = network.watching(is_watched).with_rows(adding, sums[groups].round(), sums[groups].round())
        model = HighsInstance(program.request(replace(options, mip_gap=options.mip_gap / 10), integer), math.inf)
        if not model.run():
            return None
        if not (network.beyond(values := model.solution()[0], 1) & ~is_watched).any():
            return values
        is_watched |= network.beyond(values, _NEAR)
