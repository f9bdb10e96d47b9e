"""The inputs of the connectivity model, from a list of pores and throats."""

from dataclasses import asdict, dataclass

import numpy as np

from porperm._types import FloatArray, IntArray
from porperm.solver import clusters, descriptors


@dataclass(frozen=True)
class Connectivity:
    """A pore space as a network. z, z*, σ and l are defined as for an extracted network.

    With no throats, z is 0 and z*, σ and l are NaN.

    Attributes
    ----------
    coordination_number : z, the mean number of throats at a pore, isolated pores included
    branching_number : z*, the same over the pores that have three or more
    sigma : σ, the standard deviation of the throats' inscribed radii over their mean
    pore_length : m, l, the mean distance between joined pores
    hydraulic_radius : m, r_H = 2V/A of the pore space itself, not of the network
    pores, throats : how many
    loops : the network's genus: throats − pores + separate clusters
    method : how the network was found; z depends on it
    """

    coordination_number: float
    branching_number: float
    sigma: float
    pore_length: float
    hydraulic_radius: float
    pores: int
    throats: int
    loops: int
    method: str

    def as_dict(self) -> dict[str, float | str]:
        """The values by name, in SI units."""
        return asdict(self)


def describe_network(
    pores: int,
    throats: IntArray,
    radii: FloatArray,
    lengths: FloatArray,
    *,
    hydraulic_radius: float,
    method: str,
) -> Connectivity:
    """`throats` is (m, 2) pore numbers from 0; `radii` and `lengths` are theirs, in m."""
    return Connectivity(
        **descriptors(np.bincount(throats.ravel(), minlength=pores or 1), radii, lengths),
        hydraulic_radius=float(hydraulic_radius),
        pores=pores,
        throats=len(throats),
        loops=len(throats) - pores + len(np.unique(clusters(throats, pores))),
        method=method,
    )
