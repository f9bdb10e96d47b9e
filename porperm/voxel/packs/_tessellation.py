"""The pore network of a sphere pack, from its Delaunay tessellation and with no voxels.

Each tetrahedron of four neighbouring grains holds a largest empty sphere, and each of its faces is
a window to the next tetrahedron. Lengths are in sides of the cube until they are returned.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from porperm._checks import between
from porperm._types import BoolArray, FloatArray, IntArray
from porperm.solver import bottleneck, clusters
from porperm.voxel.connectivity import Connectivity, describe_network
from porperm.voxel.packs._faces import open_fractions
from porperm.voxel.packs._spheres import FEWEST_GRAINS, SpherePack, spheres_near

_JITTER = 1e-7  # breaks the ties of a regular array
_NEAREST = 16  # grains against which an empty sphere is checked


class _Cells(NamedTuple):
    centres: FloatArray  # of each tetrahedron's empty sphere
    radii: FloatArray  # of the same; negative if overlapping grains have filled it
    pairs: IntArray  # of tetrahedra that share a face, each in both orders
    widths: FloatArray  # the radius of the largest sphere that can pass between them
    narrows: BoolArray  # whether the way between them is narrower than both its ends
    crossings: FloatArray  # +1 or -1 where a pair leaves the cube along axis 0


def pack_connectivity(pack: SpherePack, *, merge: float = 1.0) -> Connectivity:
    """z, σ, l and r_H of a pack, from the spheres themselves.

    A pore is a local maximum of the distance to the grains, with the tetrahedra that lead up to
    it. A throat's radius is that of the largest sphere that can pass between two pores.

    Parameters
    ----------
    pack : of at least 20 grains
    merge : two neighbouring pores are one if their centres are closer than this many times the
        larger one's radius. With 1, one centre lies inside the other pore's sphere. z rises with
        it: 0 merges nothing.

    Examples
    --------
    In a cubic array each pore has six neighbours, one grain diameter away:

    >>> array = SpherePack(2.0 * np.indices((3, 3, 3)).reshape(3, -1).T, np.ones(27), 6.0)
    >>> found = pack_connectivity(array)
    >>> print(f"{found.pores} pores, z = {found.coordination_number}, l = {found.pore_length:.2f}")
    27 pores, z = 6.0, l = 2.00
    """
    between("merge", merge, 0, 2)
    cells = _tessellate(pack)
    is_open = cells.widths > 0
    pairs, widths, narrows = cells.pairs[is_open], cells.widths[is_open], cells.narrows[is_open]
    rank = cells.radii.argsort().argsort()

    def distances(ends: IntArray) -> FloatArray:
        apart = cells.centres[ends[:, 1]] - cells.centres[ends[:, 0]]
        return np.linalg.norm(apart - pack.periodic * np.rint(apart), axis=1)

    # Each tetrahedron goes with the widest neighbour that it opens into without narrowing.
    uphill = rank.copy()
    np.maximum.at(uphill, pairs[~narrows, 0], rank[pairs[~narrows, 1]])
    joins = np.column_stack([np.arange(len(rank)), rank.argsort()[uphill]])
    ends = _peaks(joins, rank)[pairs]
    close = distances(ends) < merge * cells.radii[ends].max(axis=1)
    peaks = _peaks(np.concatenate([joins, ends[close]]), rank)

    widest_first = np.argsort(-widths)
    ends, widths = peaks[pairs[widest_first]], widths[widest_first]
    joining = ends[:, 0] < ends[:, 1]
    throats, widest = np.unique(ends[joining], axis=0, return_index=True)
    pores = np.unique(peaks[cells.radii > 0])
    surface = pack.specific_surface()
    return describe_network(
        len(pores),
        np.searchsorted(pores, throats),
        widths[joining][widest] * pack.side,
        distances(throats) * pack.side,
        hydraulic_radius=2 * _porosity(pack) / surface if surface else 0.0,
        method="merged Delaunay cells",
    )


def _porosity(pack: SpherePack) -> float:
    """To about 0.1 %, from the open area of evenly spaced slices."""
    slices = open_fractions(pack, 100, 0).mean(axis=(1, 2), dtype=float)
    return float(np.trapezoid(slices) / 100)


def breakthrough_radius(pack: SpherePack) -> float:
    """The radius, in m, of the largest sphere that can cross a periodic pack along axis 0."""
    if not pack.periodic:
        raise ValueError("the pack must be periodic")
    cells = _tessellate(pack)
    return max(bottleneck(cells.pairs, cells.crossings, cells.widths), 0.0) * pack.side


def _tessellate(pack: SpherePack) -> _Cells:
    count = len(pack.radii)
    if count < FEWEST_GRAINS:
        raise ValueError(f"a pore network needs at least {FEWEST_GRAINS} grains, not {count}")
    jitter = _JITTER * pack.side * np.random.default_rng(0).normal(size=(count, 3))
    centres, radii = spheres_near(replace(pack, centres=pack.centres + jitter), 3 / np.cbrt(count))
    try:  # the tessellation, weighted by the radii, is the underside of this hull
        hull = ConvexHull(np.column_stack([centres, (centres**2).sum(axis=1) - radii**2]))
    except (QhullError, ValueError) as error:
        raise ValueError("these spheres cannot be tessellated: do they fill the cube?") from error
    lower = hull.equations[:, 3] < 0
    middles = centres[hull.simplices].mean(axis=1)
    own = np.flatnonzero(lower & ((np.floor(middles) == 0).all(axis=1) | (not pack.periodic)))
    spheres, sizes = _empty_spheres(centres, radii, hull.simplices[own])
    if not pack.periodic:
        inside = (np.floor(spheres) == 0).all(axis=1)
        own, spheres, sizes = own[inside], spheres[inside], sizes[inside]

    # Each neighbour is one of our own tetrahedra, or a periodic image of one.
    beyond = middles[hull.neighbors[own].ravel()]
    shifts = pack.periodic * np.floor(beyond)
    misses, second = KDTree(middles[own]).query(beyond - shifts)
    found = misses < _JITTER / 100
    if not found.any() or (pack.periodic and not found.all()):
        raise ValueError("these spheres cannot be tessellated: do they fill the cube?")
    first, second, shifts = np.repeat(range(len(own)), 4)[found], second[found], shifts[found]
    windows = hull.simplices[own][:, [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]]]
    windows = windows.reshape(-1, 3)[found]

    a, b, c = centres[windows.T]
    here, there = (
        ((end - a) * np.cross(b - a, c - a)).sum(axis=1)
        for end in (spheres[first], spheres[second] + shifts)
    )
    narrows = here * there < 0
    widths = np.minimum(sizes[first], sizes[second])
    in_window = _empty_spheres(centres, radii, windows[narrows])[1]
    widths[narrows] = np.minimum(widths[narrows], in_window)
    return _Cells(spheres, sizes, np.column_stack([first, second]), widths, narrows, shifts[:, 0])


def _empty_spheres(
    centres: FloatArray, radii: FloatArray, groups: IntArray
) -> tuple[FloatArray, FloatArray]:
    """The sphere that touches each four grains, or that touches three and lies in their plane.

    Among unequal grains there may be none, or it may cut far into another grain. The largest
    empty sphere about the grains' radical centre then stands for it.
    """
    origin, r = centres[groups[:, 0]], radii[groups]
    edges = centres[groups[:, 1:]] - origin[:, None]
    # The centre is at origin + start + radius * drift.
    sides = np.zeros((len(groups), 3, 2))
    sides[:, : edges.shape[1], 0] = ((edges**2).sum(axis=2) - r[:, 1:] ** 2 + r[:, :1] ** 2) / 2
    sides[:, : edges.shape[1], 1] = r[:, :1] - r[:, 1:]
    if edges.shape[1] == 2:
        edges = np.concatenate([edges, np.cross(edges[:, :1], edges[:, 1:])], axis=1)
    start, drift = (np.linalg.pinv(edges) @ sides).transpose(2, 0, 1)
    power, half = (start**2).sum(axis=1) - r[:, 0] ** 2, r[:, 0] - (start * drift).sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        radius = power / (half + np.sqrt(half**2 + (1 - (drift**2).sum(axis=1)) * power))
    radius = np.nan_to_num(radius, posinf=0, neginf=0)
    points = origin + np.array([start + radius[:, None] * drift, start])
    distance, grain = KDTree(centres).query(points, min(_NEAREST, len(radii)))
    clearance = (distance - radii[grain]).min(axis=2)
    choice = (clearance[0] < radius - np.abs(radius) / 2).astype(int), np.arange(len(groups))
    return points[choice], clearance[choice]


def _peaks(joins: IntArray, rank: IntArray) -> IntArray:
    """For each tetrahedron, the one of highest rank among those joined to it."""
    label, highest = clusters(joins, len(rank)), np.zeros_like(rank)
    np.maximum.at(highest, label, rank)
    return rank.argsort()[highest[label]]
