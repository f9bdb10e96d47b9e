"""Electrical conduction on a cubic grid, in voxels, at unit gradient along axis 0.

`g[a, i, j, k]` is the conductance from a node to the next along axis a. Opposite sides are
neighbours, so a sealed side is a layer of zeros. Between reservoirs, plane 0 stands for both.
"""

from collections.abc import Callable
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from porperm._types import BoolArray, FloatArray, IntArray
from porperm.solver import kernel, spanning
from porperm.voxel.solvers._grid import Grid
from porperm.voxel.solvers._heap import release_memory
from porperm.voxel.solvers._multigrid import Graph, Level, multiply
from porperm.voxel.solvers._threads import each, layers

# The preconditioned residual estimates the dissipation's error. Iteration stops at this fraction.
_TOLERANCE = 1e-5
_UNEVEN_TOLERANCE = 1e-6  # that estimate is too low where a block holds a weak bond
_MAX_ITERATIONS = 500
_RESTART = 1e-3  # a dissipation that has fallen by this factor is computed afresh, against rounding

Report = Callable[[float], object]


class Current(NamedTuple):
    """A solution. The drop along a bond is its length along axis 0 plus the rise in `potential`."""

    energy: float  # the sum of g * drop**2
    potential: np.ndarray


def grid_conduction(conductances: np.ndarray) -> Current:
    """Solve a periodic grid of conductances, (3, nx, ny, nz). Its energy is 0 if nothing wraps."""
    g = np.ascontiguousarray(conductances, np.float32)
    return _conduct(g, np.ones(g.shape[1]), False, lambda excess: None)


def by_cells(pores: BoolArray, periodic: bool, report: Report) -> float:
    """The dissipation with a node in each pore voxel, and a unit bond through each shared face."""
    if not periodic:
        pores = np.concatenate([np.ones_like(pores[:1]), pores])
    g = np.stack([pores & np.roll(pores, -1, axis) for axis in range(3)]).view(np.uint8)
    steps = np.ones(len(pores))
    if not periodic:
        g[1:, 0] = g[1, :, -1] = g[2, :, :, -1] = 0
        g[0, [0, -1]] *= 2
        steps[[0, -1]] = 0.5
    return _conduct(g, steps, not periodic, report).energy


def by_corners(pores: BoolArray, periodic: bool, report: Report) -> Current:
    """The solution with a node at each corner of a pore voxel; (i, j, k) is that voxel's first.

    Each voxel lends a quarter of its conductance to each of its twelve edges.
    """
    voxels = (pores if periodic else np.pad(pores, [(0, 0), (0, 1), (0, 1)])).view(np.uint8)
    g = np.empty((3, *voxels.shape), np.uint8)
    for axis in range(3):
        pair = voxels + np.roll(voxels, 1, (axis + 1) % 3)
        np.add(pair, np.roll(pair, 1, (axis + 2) % 3), out=g[axis])
    del voxels, pair
    energy, potential = _conduct(g, np.ones(len(pores)), not periodic, report)
    return Current(energy / 4, potential)


def _conduct(g: np.ndarray, steps: FloatArray, held: bool, report: Report) -> Current:
    """Conjugate gradients. `steps` are the gaps between planes; if `held`, plane 0 stays at 0."""
    active = np.zeros(g.shape[1:], bool)
    for axis in range(3):
        active |= g[axis] > 0
        active |= np.roll(g[axis] > 0, 1, axis)
    active[0] &= not held
    release_memory(active.size)
    grid = Grid(active, wrap=True)
    slabs, nodes = grid.slabs, grid.nodes
    weight, source = np.empty(6 * nodes, g.dtype), np.zeros(nodes + 1, np.float32)
    each(_weigh, slabs, g, steps, grid.places, grid.links, weight, source)
    graph = Graph(None, grid.links, weight)
    level = Level(graph, grid.places, slabs, 2)
    del grid
    release_memory(nodes)
    r, z, (x, direction) = level.r, level.z, np.zeros((2, nodes + 1), np.float32)
    potential = np.zeros(active.shape, np.float32)

    def dissipation() -> float:
        return sum(each(_dissipation, layers(active.shape), g, steps, potential))

    energy, iterations, floor = dissipation(), 0, inf
    tolerance = _TOLERANCE if g.dtype == np.uint8 else _UNEVEN_TOLERANCE
    while energy < floor:
        each(multiply, slabs, graph, x, r)
        np.subtract(source, r, out=r)
        floor, last = _RESTART * energy, inf
        while (rho := level.solve()) > (goal := tolerance * max(energy, floor)):
            if iterations == _MAX_ITERATIONS:
                raise RuntimeError(f"the current did not converge in {_MAX_ITERATIONS} iterations")
            report(sqrt(rho / goal))
            direction *= np.float32(rho / last)
            direction += z
            alpha = rho / sum(each(multiply, slabs, graph, direction, z))
            x += np.float32(alpha) * direction
            r -= np.float32(alpha) * z
            energy, last, iterations = energy - alpha * rho, rho, iterations + 1
        potential[active] = x[:-1]
        energy = dissipation()
        if energy < floor and not held and not _wraps(g):
            return Current(0.0, potential)
    return Current(energy, potential)


def _wraps(g: np.ndarray) -> bool:
    """Rounding cannot tell a very small current from none, but the graph can."""
    node = np.arange(g[0].size, dtype=np.uint32).reshape(g[0].shape)
    pairs = [np.column_stack([node[o], np.roll(node, -1, a)[o]]) for a, o in enumerate(g > 0)]
    steps = np.repeat([1.0, 0.0, 0.0], [len(part) for part in pairs])
    return bool(spanning(np.concatenate(pairs), steps).any())


@kernel
def _weigh(
    first: int,
    stop: int,
    g: np.ndarray,
    steps: FloatArray,
    places: IntArray,
    links: IntArray,
    weight: np.ndarray,
    source: np.ndarray,
) -> None:
    """Fill in each node's conductances, and the current that the gradient alone brings it."""
    for c in range(first, stop):
        i, j, k, e = places[c, 0], places[c, 1], places[c, 2], 6 * c
        weight[e], weight[e + 2], weight[e + 4] = (
            g[0, i - 1, j, k],
            g[1, i, j - 1, k],
            g[2, i, j, k - 1],
        )
        weight[e + 1], weight[e + 3], weight[e + 5] = g[0, i, j, k], g[1, i, j, k], g[2, i, j, k]
        source[c] = weight[e + 1] * steps[i] - weight[e] * steps[i - 1]
        for bond in range(e, e + 6):
            if links[bond] == c:
                weight[bond] = 0
            links[bond] = links[bond] if weight[bond] else len(places)


@kernel
def _dissipation(first: int, stop: int, g: np.ndarray, steps: FloatArray, u: np.ndarray) -> float:
    nx, ny, nz = u.shape
    energy = 0.0
    for i in range(first, stop):
        for j in range(ny):
            row, ahead, beside = u[i, j], u[i + 1 - nx, j], u[i, j + 1 - ny]
            for k in range(nz):
                here = np.float64(row[k])
                energy += (
                    g[0, i, j, k] * (steps[i] + ahead[k] - here) ** 2
                    + g[1, i, j, k] * (beside[k] - here) ** 2
                    + g[2, i, j, k] * (row[k + 1 - nz] - here) ** 2
                )
    return energy
