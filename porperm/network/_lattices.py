"""Regular lattices with random radii and randomly removed bonds."""

import itertools
import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from porperm._checks import length, whole
from porperm._memory import require_memory
from porperm._types import FloatArray, IntArray
from porperm.network._network import Network
from porperm.network._radii import radius_quantiles

# Peak memory to build and solve, with a margin; benchmarks/scale.py measures it.
_BYTES_PER_BOND = 260
_LARGE = 1_000_000  # bonds: above this, check the memory first and keep no copy afterwards


class _Cell(NamedTuple):
    edges: tuple[float, ...]  # in pipe lengths
    sites: list[tuple[float, ...]]  # in fractions of the edges
    rows: tuple[int, ...]  # how many units of `size` one cell takes along each axis


_ROOT3 = math.sqrt(3)
_FCC: list[tuple[float, ...]] = [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]
_CELLS = {
    "sc": _Cell((1, 1, 1), [(0, 0, 0)], (1, 1, 1)),
    "bcc": _Cell((2 / _ROOT3,) * 3, [(0, 0, 0), (0.5, 0.5, 0.5)], (1, 1, 1)),
    "fcc": _Cell((math.sqrt(2),) * 3, _FCC, (1, 1, 1)),
    "diamond": _Cell(
        (4 / _ROOT3,) * 3, _FCC + [(x + 0.25, y + 0.25, z + 0.25) for x, y, z in _FCC], (1, 1, 1)
    ),
    "hcp": _Cell(
        (1, _ROOT3, math.sqrt(8 / 3)),
        [(0, 0, 0), (0.5, 0.5, 0), (0.5, 1 / 6, 0.5), (0, 2 / 3, 0.5)],
        (1, 2, 2),
    ),
    "square": _Cell((1, 1), [(0, 0)], (1, 1)),
    "triangular": _Cell((1, _ROOT3), [(0, 0), (0.5, 0.5)], (1, 2)),
    "hexagonal": _Cell((_ROOT3, 3), [(0, 0), (0.5, 1 / 6), (0.5, 0.5), (0, 2 / 3)], (2, 2)),
}


def lattice(
    kind: str,
    size: int,
    *,
    sigma: float = 0.0,
    z: float | None = None,
    seed: int | np.random.SeedSequence | np.random.Generator = 0,
    distribution: str = "loguniform",
    hydraulic_radius: float = 40e-6,
    pipe_length: float = 300e-6,
    aspect_ratio: float = 1.0,
) -> Network:
    """One random realization of a periodic lattice of pipes (Bernabé et al. 2010, §3).

    With one seed, a lower z keeps a subset of the same pipes with the same radii.

    Parameters
    ----------
    kind : "sc", "bcc", "fcc", "diamond" or "hcp"; or "square", "triangular" or "hexagonal",
        which are one pipe length thick
    size : cubic cells along an edge; for hcp and in 2-D, nodes along an edge, rounded up to a
        whole cell
    sigma : standard deviation of the radius over its mean
    z : mean coordination number, met to the nearest bond; by default the full lattice
    seed : of the random radii and the choice of bonds
    distribution : of the radii, "loguniform" or "uniform"
    hydraulic_radius : m, of that distribution
    pipe_length : m
    aspect_ratio : minor over major axis of the pipes' cross-section

    Examples
    --------
    >>> lattice("sc", 15, sigma=0.55, z=4, seed=0)
    <Network of 3375 nodes and 6750 bonds in 3-D>
    """
    nodes, full, wanted = lattice_counts(kind, size, z)
    length("pipe_length", pipe_length)
    if full > _LARGE:
        require_room(kind, size)
    build = _full_lattice.__wrapped__ if full > _LARGE else _full_lattice
    bonds, vectors, positions, volume = build(kind, size)
    luck, fractions = np.random.default_rng(seed).random((2, full))
    if wanted < full:
        kept = np.flatnonzero(luck < np.partition(luck, wanted)[wanted])
        bonds, vectors, fractions = bonds.take(kept, 0), vectors.take(kept, 0), fractions[kept]
    return Network(
        bonds,
        vectors * pipe_length,
        radius_quantiles(fractions, sigma, hydraulic_radius, distribution),
        volume * pipe_length**3,
        nodes=nodes,
        aspect_ratio=aspect_ratio,
        positions=positions * pipe_length,
    )


def lattice_counts(kind: str, size: int, z: float | None = None) -> tuple[int, int, int]:
    """The numbers of nodes, of bonds in the full lattice, and of bonds that give z."""
    most = max_coordination(kind)
    if z is not None and not 0 <= z <= most:
        raise ValueError(f"z must be between 0 and {most} on the {kind} lattice, not {z}")
    nodes = math.prod(_shape(kind, whole("size", size, 1))) * len(_CELLS[kind].sites)
    return nodes, nodes * most // 2, round(nodes * (most if z is None else z) / 2)


def require_room(kind: str, size: int) -> float:
    """The bytes that one solve needs. Raise MemoryError if they are not free."""
    bonds = lattice_counts(kind, size)[1]
    job = f"the {kind} lattice of size {size} ({bonds:,} bonds)"
    require_memory(bonds * _BYTES_PER_BOND, job)
    if bonds >= 2**31 - 1:
        raise ValueError(f"{job} has more bonds than the solver can number, 2**31")
    return bonds * _BYTES_PER_BOND


def max_coordination(kind: str) -> int:
    """The coordination number of a full lattice.

    >>> max_coordination("fcc")
    12
    """
    if kind not in _CELLS:
        raise ValueError(f"unknown lattice {kind!r}; choose from {', '.join(_CELLS)}")
    return 2 * len(_neighbours(kind)) // len(_CELLS[kind].sites)


def _shape(kind: str, size: int) -> tuple[int, ...]:
    return tuple(-(-int(size) // rows) for rows in _CELLS[kind].rows)


@cache
def _neighbours(kind: str) -> list[tuple[int, int, tuple[int, ...], FloatArray]]:
    """Each bond of one cell, once: its two sites, the second one's cell, and its vector."""
    edges, sites, _ = _CELLS[kind]
    found = []
    for a, b in itertools.product(range(len(sites)), repeat=2):
        for shift in itertools.product((-1, 0, 1), repeat=len(edges)):
            vector = (np.add(sites[b], shift) - sites[a]) * edges
            if (*shift, b) > (*(0 for _ in shift), a) and math.isclose(vector @ vector, 1):
                found.append((a, b, shift, vector.round(15)))
    return found


@lru_cache(maxsize=1)
def _full_lattice(kind: str, size: int) -> tuple[IntArray, FloatArray, FloatArray, float]:
    """Bonds, vectors, node positions and volume, for pipes of unit length."""
    edges, sites, _ = _CELLS[kind]
    shape, neighbours = _shape(kind, size), _neighbours(kind)
    first = np.arange(math.prod(shape), dtype=np.int32).reshape(shape) * len(sites)
    bonds = np.empty((first.size, len(neighbours), 2), np.int32)
    for column, (a, b, shift, _) in enumerate(neighbours):
        bonds[:, column, 0] = first.ravel() + a
        bonds[:, column, 1] = np.roll(first, np.negative(shift), range(len(shape))).ravel() + b
    vectors = np.tile([vector for *_, vector in neighbours], (first.size, 1))
    corners = np.indices(shape).reshape(len(shape), -1).T
    positions = ((corners[:, None] + np.array(sites)) * edges).reshape(-1, len(shape))
    return bonds.reshape(-1, 2), vectors, positions, first.size * math.prod(edges)
