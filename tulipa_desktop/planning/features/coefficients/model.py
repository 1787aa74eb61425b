import numpy as np

from tulipa_desktop.planning.features.coefficients.tables import RELATIONSHIPS, related_flows
from tulipa_desktop.planning.model.system import System
from tulipa_desktop.planning.time.blocks import Blocks, Elements, overlaps
from tulipa_desktop.planning.time.milestone_years import in_year
from tulipa_desktop.solver.modelling.linear import Linear
from tulipa_desktop.solver.modelling.program import Rows, family


@family()
def flow_relationship(system: System) -> Rows:
    """Over a block, the first flow compares with the constant plus the ratio times the second."""
    inputs, flows = system.inputs, system.flow_blocks
    named = related_flows(inputs)
    is_used = np.append(inputs.in_use("flows"), False)
    rows = np.flatnonzero(in_year(inputs, RELATIONSHIPS, system.year) & is_used[named[0]] & is_used[named[1]])
    first, second = (np.searchsorted(flows.elements.rows, each[rows]) for each in named)
    pairs = zip(flows.numbers[first].tolist(), flows.numbers[second].tolist(), strict=True)
    numbers = np.array(list(map(system.partitions.coarse, pairs)), dtype=np.int64)
    blocks = Blocks(Elements(inputs, RELATIONSHIPS, rows), system.partitions, numbers)

    def summed(which: np.ndarray, is_by_ratio: bool = False) -> Linear:
        """Each block of the second flow counts with the ratio of its own timesteps."""
        pair, own_rows, entries, steps = overlaps(blocks, np.arange(len(rows)), flows, which)
        if is_by_ratio:
            own = Blocks(blocks.elements, system.partitions, flows.numbers[which])
            ratios = own["ratio"] * system.mean(own, "ratio_profile", 1.0)
            steps = steps * ratios[own.offsets[pair] + entries - flows.offsets[which[pair]]]
        return system.program.terms(len(blocks), own_rows, system.flow, entries, steps)

    constant = blocks["constant"] * (blocks.size if system.is_physical else 1)
    return Rows(blocks, summed(first).compares(blocks["sense"], summed(second, is_by_ratio=True) + constant))
