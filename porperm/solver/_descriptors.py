"""The averages by which the connectivity model knows a graph."""

from math import nan, sqrt
from typing import Any

import numpy as np


def descriptors(degrees: np.ndarray, radii: np.ndarray, lengths: np.ndarray) -> dict[str, Any]:
    """z, z*, σ and l by name, from the nodes' degrees and the bonds' sizes. NaN if undefined."""
    return {
        "coordination_number": _mean(degrees),
        "branching_number": _mean(degrees[degrees >= 3]),
        "sigma": sqrt(_mean((radii / _mean(radii) - 1) ** 2)),
        "pore_length": _mean(lengths),
    }


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if values.size else nan
