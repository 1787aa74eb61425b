"""Reads the three ways of writing a partition."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

_EXAMPLES = {"uniform": "3", "explicit": "4;2;6", "math": "2x3+1x6"}
_WHOLE = re.compile(r"\s*0*([1-9][0-9]{0,17})(?:\.0*)?\s*")


class PartitionError(ValueError):
    pass


@lru_cache(maxsize=4096)
def block_lengths(specification: str, text: str, total: int, noun: str = "timesteps") -> np.ndarray:
    """The lengths of the blocks, which must add up to `total`."""
    runs = _runs(specification, text)
    if specification == "uniform":
        length = runs[0][1]
        count, rest = divmod(total, length)
        if rest:
            nearby = " or ".join(f"{blocks * length:,}" for blocks in (count, count + 1) if blocks)
            raise PartitionError(
                f"blocks of {length:,} cover {nearby} {noun}, but there are {total:,}. Choose a length that divides "
                f"{total:,}, or use math: {f'{count}x{length}+' if count else ''}1x{rest}."
            )
        runs = [(count, length)]
    # Before expanding, so that 999999999x1 costs nothing.
    covered = sum(count * length for count, length in runs)
    if covered != total:
        raise PartitionError(f"the blocks cover {covered:,} {noun}, but there are {total:,}. Make them add up.")
    lengths = np.repeat([length for _, length in runs], [count for count, _ in runs])
    lengths.flags.writeable = False
    return lengths


def _runs(specification: str, text: str) -> list[tuple[int, int]]:
    """(How many blocks, their length) for each term."""
    if specification == "math":
        terms = [re.split("[xX×*]", term) for term in text.split("+")]
    else:
        terms = [["1", term] for term in (text.split(";") if specification == "explicit" else [text])]
    runs = []
    for term in terms:
        numbers = [int(match[1]) for match in map(_WHOLE.fullmatch, term) if match]
        if len(numbers) != 2 or len(term) != 2:
            raise PartitionError(
                f"'{text}' is not a valid {specification} partition. Write whole numbers from 1, "
                f"as in {_EXAMPLES[specification]}, or choose another specification."
            )
        runs.append((numbers[0], numbers[1]))
    return runs
