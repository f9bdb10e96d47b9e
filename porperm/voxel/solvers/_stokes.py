"""Stokes flow on a staggered grid, in voxels, at unit viscosity and unit gradient along axis 0.

A pore voxel holds its pressure p and the velocities u through its three far faces. They obey
A u + G p = f and Gᵀ u = 0, where A, the viscous friction, is a grounded Laplacian for each
component, and G is the gradient. MINRES solves the pair. Its preconditioner is multigrid for u; for
p it is the identity, which is right within a pore, plus the inverse of the Darcy operator
Gᵀ diag(A⁻¹1) G on the coarse nodes, which is right across many pores.

An image that is not periodic behaves exactly as if it were mirrored in all six of its sides: the
two ends are reservoirs, and the other sides seal without friction. A copy of the first plane, put
before it, holds the velocities through the inlet. Faces on either end stand for half a voxel.
"""

from math import hypot, inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from porperm._types import BoolArray, IntArray
from porperm.solver import kernel
from porperm.voxel.solvers._current import Report
from porperm.voxel.solvers._grid import Grid
from porperm.voxel.solvers._heap import release_memory
from porperm.voxel.solvers._multigrid import Graph, Groups, Level, cycle
from porperm.voxel.solvers._quads import Vector, get, lane, put, quad, total, where
from porperm.voxel.solvers._threads import each

# The flux's error is quadratic in the solution's. Iteration stops when the squared residual, in the
# preconditioner's norm, is this fraction of the flux.
_TOLERANCE = 4e-5
_MAX_ITERATIONS = 500
_RESTART = 1e-4  # a residual that has fallen by this factor is computed afresh, against rounding
_BOOST = 1.7  # of the velocities' coarse correction, as in the multigrid's own levels
_PRESSURE = 2.0  # the weight of its part of the preconditioner

Stencil = tuple[IntArray, IntArray, tuple[int, int]]  # links, friction and ends


class Flow(NamedTuple):
    """A solution, in voxels."""

    flux: float  # the volume integral of the velocity along axis 0
    velocity: np.ndarray  # (pore voxels, 3), at their centres, in raster order
    variation: float  # the range of the flow rates through the slices, over their mean


class _Weights(NamedTuple):
    """What `_advance` multiplies each vector by."""

    step: float = 0.0
    of_v: float = 0.0
    of_z: float = 0.0
    of_w: float = 0.0
    of_w_old: float = 0.0


def stokes_flow(pores: BoolArray, periodic: bool, report: Report = lambda excess: None) -> Flow:
    """Solve the flow in pores that all belong to spanning clusters.

    `report` is called at each iteration with the residual over the one to be reached.
    """
    release_memory(pores.size)
    system = _System(pores, periodic)
    release_memory(system.nodes)
    x, flux = _minres(system, report)
    velocity = np.empty((system.nodes, 3), np.float32)
    each(_centre, system.slabs, system.stencil[0], x, velocity)
    velocity, planes = velocity[system.ends[0] :], system.planes[not periodic : -1]
    rates = np.add.reduceat(velocity[:, 0], planes - planes[0], dtype=float)
    velocity *= np.float32(flux / rates.sum())  # the flux is the more accurate of the two
    return Flow(flux, velocity, float(np.ptp(rates) / rates.mean()))


class _System:
    """The equations, and their preconditioner."""

    def __init__(self, pores: BoolArray, periodic: bool) -> None:
        active = pores if periodic else np.concatenate([pores[:1], pores])
        grid = Grid(active, periodic)
        self.nodes, self.planes, self.slabs = grid.nodes, grid.planes, grid.slabs
        # Nodes before the first of these are the inlet's, and those from the second the outlet's.
        self.ends = (0, grid.nodes) if periodic else (int(grid.planes[1]), int(grid.planes[-2]))
        self.stencil = (grid.links, np.zeros((grid.nodes + 1, 4), np.uint8), self.ends)
        each(_friction, self.slabs, self.stencil, grid.places, active.shape, periodic)
        groups = Groups(None, grid.links, grid.places, grid.slabs)
        self.group = groups.of
        del grid, active

        def coarsen(mobility: Vector) -> Level:
            def bonds(first: int, stop: int) -> tuple[Graph, int]:
                to = np.empty((stop - first, 7), np.uint32)
                weight = np.empty((to.size, 4), np.float32)
                _bonds(first, stop, self.stencil, mobility, to, weight)
                start = np.arange(0, to.size + 1, 7, dtype=np.uint32)
                return Graph(start, to.ravel(), weight), first

            return Level(groups.coarsen(bonds), groups.places, groups.slabs, 1)

        push, mobility = self.vector(), self.vector()
        self.below = coarsen(mobility)
        each(_push, self.slabs, self.stencil, 1.0, push)
        self.precondition(push, mobility)
        del push, self.below
        self.below = coarsen(mobility)

    def vector(self) -> np.ndarray:
        return np.zeros((self.nodes + 1, 4), np.float32)

    def precondition(self, r: Vector, z: Vector) -> float:
        """Fill z, which must be zero, and return the norm of r."""
        kernels = _sweep, _restrict, _prolong
        return sqrt(max(cycle(kernels, self.stencil, self.slabs, self.group, self.below, r, z), 0))

    def multiply(self, z: Vector, a: float, out: Vector, b: float) -> float:
        """Set `out` to a K z + b `out`, for the matrix K of the pair. Return zᵀ K z."""
        return sum(each(_multiply, self.slabs, self.stencil, z, a, out, b))

    def advance(self, vectors: tuple[Vector, ...], weights: _Weights) -> float:
        return sum(each(_advance, self.slabs, self.ends, vectors, tuple(weights)))


def _minres(system: _System, report: Report) -> tuple[np.ndarray, float]:
    """MINRES (Paige & Saunders 1975) in six vectors. Return the solution and its flux.

    No vector is normalized, and x lags a step behind, so that one pass updates them all.
    """
    x, v, v_old, w, w_old, z = (system.vector() for _ in range(6))
    flux, residual, floor, step, iterations = 0.0, 0.0, inf, 0.0, 0
    while residual**2 > _TOLERANCE * flux or abs(residual) < floor:
        if abs(residual) < floor:
            each(_push, system.slabs, system.stencil, 0.0, v)
            if iterations:
                system.advance((x, v_old, v_old, w, w_old, z), _Weights(step))
                system.multiply(x, -1.0, v, 1.0)
                v_old.fill(0)
            residual = beta = system.precondition(v, z)
            floor, step = _RESTART * beta, 0.0
            beta_old = pivot_old = pivot = cos_old = cos = 1.0
            sin_old = sin = 0.0
            continue
        if iterations == _MAX_ITERATIONS:
            raise RuntimeError(f"the flow did not converge in {_MAX_ITERATIONS} iterations")
        iterations += 1
        alpha = system.multiply(z, 1 / beta, v_old, -beta / beta_old) / beta**2
        coupling = beta if step else 0.0
        above, far_above = sin * alpha + cos_old * cos * coupling, sin_old * coupling
        lead = cos * alpha - cos_old * sin * coupling
        weights = _Weights(step, -alpha / beta, 1 / beta, -above / pivot, -far_above / pivot_old)
        gain = system.advance((x, v, v_old, w, w_old, z), weights)
        v_old, v, w_old, w = v, v_old, w, w_old
        beta_old, beta = beta, system.precondition(v, z)
        pivot_old, pivot = pivot, hypot(lead, beta)
        cos_old, cos, sin_old, sin = cos, lead / pivot, sin, beta / pivot
        step, residual = cos * residual / pivot, -sin * residual
        flux += step * gain
        report(abs(residual) / sqrt(_TOLERANCE * flux) if flux > 0 else inf)
    system.advance((x, v, v_old, w, w_old, z), _Weights(step))
    flux = system.advance((z, v, v_old, x, w_old, z), _Weights(of_w=1.0))
    return x, 2 * flux - system.multiply(x, 0.0, z, 0.0)


@kernel
def _share(ends: tuple[int, int], node: int) -> Any:
    """How much of a voxel each of a node's unknowns stands for."""
    return quad(1.0 if ends[0] <= node < ends[1] else 0.5, 1, 1, 1)


@kernel
def _pull(links: IntArray, ends: tuple[int, int], z: Vector, c: int) -> Any:
    """The neighbours' terms of A z, with the sign reversed."""
    e = 6 * c
    along = get(z, get(links, e)) + get(z, get(links, e + 1))
    across = get(z, get(links, e + 2)) + get(z, get(links, e + 3))
    return along + _share(ends, c) * (
        across + (get(z, get(links, e + 4)) + get(z, get(links, e + 5)))
    )


@kernel
def _multiply(
    first: int, stop: int, stencil: Stencil, z: Vector, a: float, out: Vector, b: float
) -> float:
    links, friction, ends = stencil
    product = 0.0
    for c in range(first, stop):
        here, diagonal, e = get(z, c), 0.5 * get(friction, c), 6 * c
        inflow = (
            (lane(get(z, get(links, e)), 0) - lane(here, 0))
            + (lane(get(z, get(links, e + 2)), 1) - lane(here, 1))
            + (lane(get(z, get(links, e + 4)), 2) - lane(here, 2))
        )
        ahead = quad(
            lane(get(z, get(links, e + 1)), 3),
            lane(get(z, get(links, e + 3)), 3),
            lane(get(z, get(links, e + 5)), 3),
            inflow,
        )
        velocities = quad(1, 1, 1, 0)
        viscous = diagonal * here - _pull(links, ends, z, c)
        force = where(diagonal, velocities * viscous + (ahead - velocities * lane(here, 3)))
        put(out, c, a * force + b * get(out, c))
        product += total(force * here)
    return product


@kernel
def _advance(
    first: int, stop: int, ends: tuple[int, int], vectors: tuple[Vector, ...], weights: tuple
) -> float:
    """Step along w, finish v_new, put the next direction in w_old and clear z. Return its flux."""
    (x, v, v_new, w, w_old, z), (step, of_v, of_z, of_w, of_w_old) = vectors, weights
    flux = 0.0
    for c in range(first, stop):
        direction = of_z * get(z, c) + of_w * get(w, c) + of_w_old * get(w_old, c)
        put(x, c, get(x, c) + step * get(w, c))
        put(v_new, c, get(v_new, c) + of_v * get(v, c))
        put(w_old, c, direction)
        put(z, c, quad(0, 0, 0, 0))
        flux += lane(direction * _share(ends, c), 0)
    return flux


@kernel
def _push(first: int, stop: int, stencil: Stencil, sideways: float, out: Vector) -> None:
    _, friction, ends = stencil
    for c in range(first, stop):
        put(out, c, where(get(friction, c), _share(ends, c) * quad(1, sideways, sideways, 0)))


@kernel
def _sweep(first: int, stop: int, stencil: Stencil, r: Vector, z: Vector, back: bool) -> float:
    """Gauss-Seidel on the velocities. The pressure is left as it is."""
    links, friction, ends = stencil
    product = 0.0
    for step in range(stop - first):
        c = stop - 1 - step if back else first + step
        source, diagonal = get(r, c), get(friction, c)
        inverse = where(diagonal, quad(2, 2, 2, 0) / diagonal)
        new = inverse * _pull(links, ends, z, c) + (inverse * source + quad(0, 0, 0, 1) * get(z, c))
        put(z, c, new)
        product += total(new * source)
    return product


@kernel
def _restrict(
    first: int, stop: int, stencil: Stencil, r: Vector, z: Vector, group: IntArray, coarse: Vector
) -> None:
    """The pressures are still zero here."""
    links, friction, ends = stencil
    for c in range(first, stop):
        diagonal, g = 0.5 * get(friction, c), get(group, c)
        left = get(r, c) - diagonal * get(z, c) + _pull(links, ends, z, c)
        put(coarse, g, get(coarse, g) + where(diagonal, left))


@kernel
def _prolong(
    first: int, stop: int, stencil: Stencil, r: Vector, z: Vector, group: IntArray, coarse: Vector
) -> None:
    friction = stencil[1]
    for c in range(first, stop):
        change = quad(_BOOST, _BOOST, _BOOST, _PRESSURE) * get(coarse, get(group, c))
        change += quad(0, 0, 0, _PRESSURE) * get(r, c)
        put(z, c, get(z, c) + where(get(friction, c), change))


@kernel
def _friction(
    first: int,
    stop: int,
    stencil: Stencil,
    places: IntArray,
    shape: tuple[int, int, int],
    periodic: bool,
) -> None:
    """Twice the diagonal of A, or 0 at a closed face; the fourth lane is 2 if the pressure is free.

    A neighbouring face with one solid voxel lies on the wall, a voxel away, and one with two lies
    behind a wall half a voxel away. Where there is a wall on both sides, one velocity stands for
    the whole parabola, and the friction is doubled: a gap that shows as one voxel is from 0 to 2
    wide, its mean cube is 1.5, and so its friction is 12 / 1.5 and not 4.
    """
    links, friction, ends = stencil
    earth = len(places)
    for c in range(first, stop):
        inlet, outlet = c < ends[0], c >= ends[1]
        friction[c, 3] = 0 if inlet else 2
        for axis in range(1 if inlet else 3):
            at_end = axis == 0 and (inlet or outlet)
            ahead = c if axis == 0 and outlet else np.int64(get(links, 6 * c + 2 * axis + 1))
            if ahead == earth:
                continue
            twice = 2 if at_end else 4
            for across in ((axis + 1) % 3, (axis + 2) % 3):
                drag = walls = 0
                for side in range(2 * across, 2 * across + 2):
                    place = places[c, across] + (1 if side % 2 else -1)
                    if periodic or (across == 0) <= place < shape[across]:
                        solids = (get(links, 6 * c + side) == earth) + (
                            get(links, 6 * ahead + side) == earth
                        )
                        drag, walls = drag + max(solids, 1), walls + (solids > 0)
                    elif across == 0:
                        drag += 2  # the flow meets each reservoir squarely
                twice += drag * max(walls, 1) * (1 if at_end else 2)
            friction[c, axis] = twice


@kernel
def _centre(first: int, stop: int, links: IntArray, x: Vector, velocity: np.ndarray) -> None:
    for c in range(first, stop):
        for axis in range(3):
            velocity[c, axis] = (x[c, axis] + x[links[6 * c + 2 * axis], axis]) / 2


@kernel
def _bonds(
    first: int, stop: int, stencil: Stencil, mobility: Vector, to: IntArray, weight: np.ndarray
) -> None:
    """A and the Darcy operator as a graph of four lanes, with a seventh bond to the earth."""
    links, friction, ends = stencil
    earth = len(friction) - 1
    for c in range(first, stop):
        own, row = get(friction, c), c - first
        ground, to_reservoir = quad(0.5, 0.5, 0.5, 0) * own, 0.0
        for side in range(6):
            other = to[row, side] = get(links, 6 * c + side)
            darcy = max(0.0, lane(get(mobility, c if side % 2 else other), side // 2))
            shear = quad(1, 1, 1, 0) * (_share(ends, c) if side > 1 else quad(1, 1, 1, 1))
            g = where(own, where(get(friction, other), shear + quad(0, 0, 0, darcy)))
            put(weight, 7 * row + side, g)
            ground -= quad(1, 1, 1, 0) * g
            if c >= ends[0] and (other < ends[0] or other == earth):
                to_reservoir += darcy
        to[row, 6] = earth
        put(weight, 7 * row + 6, ground + quad(0, 0, 0, to_reservoir))
