"""How large a model's numbers are. The solver process needs this too, so it imports nothing but NumPy."""

import numpy as np


def typical_size(numbers: np.ndarray, otherwise: float = 1.0) -> float:
    """The power of 2 nearest to the median of those that are neither 0 nor infinite."""
    sizes = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    return float(2.0 ** np.median(np.log2(sizes)).round()) if len(sizes) else otherwise
