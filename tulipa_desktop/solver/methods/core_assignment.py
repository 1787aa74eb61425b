"""Shares a row of similar models between the cores, so that each can start where its neighbour ended."""

from __future__ import annotations

import numpy as np

from tulipa_desktop.solver.highs.messages import Request


def assign_to_cores(count: int, cores: int) -> list[list[int]]:
    """Fixed runs rather than a queue: which of several optima is found must not depend on timing."""
    return [each.tolist() for each in np.array_split(np.arange(count), min(count, cores))]


def are_alike(one: Request, other: Request) -> bool:
    """Whether they differ in numbers only."""
    is_same = np.array_equal(one.starts, other.starts) and np.array_equal(one.columns, other.columns)
    return is_same and len(one.cost) == len(other.cost)
