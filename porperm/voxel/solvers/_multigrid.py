"""An approximate inverse of a grid's Laplacian, in one lane or four, by aggregation multigrid.

A coarse node is a connected piece of a block of 2 × 2 × 2, so that no wall is ever bridged. After
two such steps about one node in 25 is left, and those get the approximate Cholesky factor. The
smoother is Gauss-Seidel, through the even slabs and then the odd ones, and back in reverse, which
makes the whole symmetric and positive as conjugate gradients and MINRES need.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from porperm._types import IntArray
from porperm.solver import Preconditioner, kernel
from porperm.voxel.solvers._quads import Vector, get, put, total, where
from porperm.voxel.solvers._threads import Slabs, each

# A potential that is constant in each block dissipates up to twice what a smooth one does.
_BOOST = np.float32(1.8)


class Graph(NamedTuple):
    """Node c has the bonds e from `start[c]` to `start[c + 1]`, or six of them if `start` is None.

    Each bond is listed at both its ends, unless it leads to the earth.
    """

    start: IntArray | None
    to: IntArray
    weight: np.ndarray


class Groups:
    """Which coarse node each node belongs to; the earth belongs to the coarse earth."""

    def __init__(
        self, start: IntArray | None, to: IntArray, places: IntArray, slabs: Slabs
    ) -> None:
        self.of = np.full(len(places) + 1, 2**32 - 1, np.uint32)
        self.members = np.empty(len(places), np.uint32)  # the nodes, group by group
        counts = each(_gather, slabs, start, to, places, self.of, self.members)
        cuts = np.cumsum([0, *counts]).tolist()
        self.fine_slabs, self.slabs, self.count = slabs, list(pairwise(cuts)), cuts[-1]
        for (first, stop), offset in zip(slabs, cuts, strict=False):
            self.of[first:stop] += offset
        self.of[-1] = self.count
        self.places = np.empty((self.count, 3), places.dtype)
        self.places[self.of[:-1]] = places >> 1

    def coarsen(self, bonds: Callable[[int, int], tuple[Graph, int]]) -> Graph:
        """The graph of the groups. `bonds` gives a graph that has a slab, and its first node."""

        def merge(first: int, stop: int) -> tuple[np.ndarray, ...]:
            graph, origin = bonds(first, stop)
            size = (
                6 * (stop - first)
                if graph.start is None
                else graph.start[stop - origin] - graph.start[first - origin]
            )
            counts, to = np.zeros(stop - first, np.uint32), np.empty(size, np.uint32)
            weight = np.empty((size, *graph.weight.shape[1:]), np.float32)
            groups, used = _merge(
                first, stop, origin, graph, self.of, self.members, counts, to, weight
            )
            return counts[:groups].copy(), to[:used].copy(), weight[:used].copy()

        counts, to, weight = map(np.concatenate, zip(*each(merge, self.fine_slabs), strict=True))
        start = np.zeros(self.count + 1, np.uint32)
        np.cumsum(counts, out=start[1:])
        return Graph(start, to, weight)


class Level:
    """A graph, with all that is coarser. `solve` turns the sources `r` into potentials `z`."""

    def __init__(self, graph: Graph, places: IntArray, slabs: Slabs, steps: int) -> None:
        groups = Groups(graph.start, graph.to, places, slabs)
        coarse = groups.coarsen(lambda first, stop: (graph, 0))
        self.graph, self.slabs, self.group = graph, slabs, groups.of
        self.below = (
            Level(coarse, groups.places, groups.slabs, steps - 1) if steps > 1 else _Factors(coarse)
        )
        self.r, self.z = (
            np.zeros((len(places) + 1, *graph.weight.shape[1:]), np.float32) for _ in range(2)
        )

    def solve(self) -> float:
        """Return the dot product of the two."""
        self.z.fill(0)
        kernels = _sweep, _restrict, _prolong
        return cycle(kernels, self.graph, self.slabs, self.group, self.below, self.r, self.z)


class _Factors:
    """The coarsest level: a factor for each lane."""

    def __init__(self, graph: Graph) -> None:
        assert graph.start is not None
        nodes = len(graph.start) - 1
        node = np.repeat(np.arange(nodes, dtype=np.uint32), np.diff(graph.start))
        once, earthed = (node < graph.to) & (graph.to < nodes), graph.to == nodes
        weights = graph.weight.T if graph.weight.ndim == 2 else graph.weight[None]

        def factorize(lane: int, _: int) -> Preconditioner:
            weight = weights[lane]
            kept = once & (weight > 0)
            ground = np.bincount(node[earthed], weight[earthed], nodes).astype(float)
            return Preconditioner(
                np.column_stack([node[kept], graph.to[kept]]), weight[kept], ground
            )

        self.lanes = list(pairwise(range(len(weights) + 1)))
        self.factors = each(factorize, self.lanes)
        self.r, self.z = np.zeros((2, nodes + 1, *graph.weight.shape[1:]), np.float32)

    def solve(self) -> None:
        r, z = (vector.reshape(len(vector), -1)[:-1] for vector in (self.r, self.z))
        for lane, potential in enumerate(
            each(lambda lane, _: self.factors[lane].solve(r[:, lane]), self.lanes)
        ):
            z[:, lane] = potential


def cycle(
    kernels: tuple[Any, ...],
    matrix: tuple,
    slabs: Slabs,
    group: IntArray,
    below: Level | _Factors,
    r: Vector,
    z: Vector,
) -> float:
    """Smooth, correct and smooth back, from the sources `r` to the potentials `z`, which are 0."""
    sweep, restrict, prolong = kernels
    for colour in (0, 1):
        each(sweep, slabs[colour::2], matrix, r, z, False)
    below.r.fill(0)
    each(restrict, slabs, matrix, r, z, group, below.r)
    below.solve()
    each(prolong, slabs, matrix, r, z, group, below.z)
    return sum(sum(each(sweep, slabs[colour::2], matrix, r, z, True)) for colour in (1, 0))


@kernel
def _row(start: IntArray | None, node: Any) -> tuple[Any, Any]:
    """A node's first bond, and how many it has."""
    if start is None:
        return 6 * node, 6
    first = np.int64(get(start, node))
    return first, get(start, node + 1) - first


@kernel
def _outflow(graph: Graph, z: Vector, node: int) -> Any:
    """Taking differences first keeps single precision enough, however large the potentials."""
    (start, to, weight), here = graph, get(z, node)
    flow = here - here
    bond, count = _row(start, node)
    for e in range(count):
        flow += get(weight, bond + e) * (here - get(z, get(to, bond + e)))
    return flow


@kernel
def multiply(first: int, stop: int, graph: Graph, z: Vector, out: Vector) -> float:
    """Set `out` to the Laplacian of z, and return their dot product."""
    product = 0.0
    for c in range(first, stop):
        flow = _outflow(graph, z, c)
        put(out, c, flow)
        product += total(flow * get(z, c))
    return product


@kernel
def _sweep(first: int, stop: int, graph: Graph, r: Vector, z: Vector, back: bool) -> float:
    (start, to, weight), product = graph, 0.0
    for step in range(stop - first):
        c = stop - 1 - step if back else first + step
        source = get(r, c)
        inflow, strength = source, source - source
        bond, count = _row(start, c)
        for e in range(count):
            g = get(weight, bond + e)
            inflow += g * get(z, get(to, bond + e))
            strength += g
        potential = inflow * where(strength, np.float32(1) / strength)
        put(z, c, potential)
        product += total(potential * source)
    return product


@kernel
def _restrict(
    first: int, stop: int, graph: Graph, r: Vector, z: Vector, group: IntArray, coarse: Vector
) -> None:
    for c in range(first, stop):
        g = get(group, c)
        put(coarse, g, get(coarse, g) + (get(r, c) - _outflow(graph, z, c)))


@kernel
def _prolong(
    first: int, stop: int, graph: Graph, r: Vector, z: Vector, group: IntArray, coarse: Vector
) -> None:
    for c in range(first, stop):
        put(z, c, get(z, c) + _BOOST * get(coarse, get(group, c)))


@kernel
def _gather(
    first: int,
    stop: int,
    start: IntArray | None,
    to: IntArray,
    places: IntArray,
    group: IntArray,
    members: IntArray,
) -> int:
    """Number the connected pieces of a slab's blocks from 0, and count them."""
    count, done, found = 0, first, first
    for seed in range(first, stop):
        if group[seed] < count:
            continue
        group[seed], members[found] = count, seed
        found += 1
        i, j, k = places[seed, 0], places[seed, 1], places[seed, 2]
        while done < found:
            bond, bonds = _row(start, np.int64(members[done]))
            done += 1
            for e in range(bonds):
                other = get(to, bond + e)
                if first <= other < stop and group[other] > count:
                    apart = (places[other, 0] ^ i) | (places[other, 1] ^ j) | (places[other, 2] ^ k)
                    if apart < 2:
                        group[other], members[found] = count, other
                        found += 1
        count += 1
    return count


@kernel
def _merge(
    first: int,
    stop: int,
    origin: int,
    graph: Graph,
    group: IntArray,
    members: IntArray,
    counts: IntArray,
    new_to: IntArray,
    new_weight: np.ndarray,
) -> tuple[int, int]:
    """Add up the bonds between each pair of groups. Return how many groups and bonds there are."""
    (start, to, weight), groups, used, row, own = graph, 0, 0, 0, -1
    for place in range(first, stop):
        c = np.int64(get(members, place))
        if get(group, c) != own:
            groups, row, own = groups + 1, used, get(group, c)
        bond, bonds = _row(start, c - origin)
        for e in range(bonds):
            other, g = get(group, get(to, bond + e)), get(weight, bond + e)
            if other == own or total(g) == 0:
                continue
            slot = row
            while slot < used and get(new_to, slot) != other:
                slot += 1
            if slot == used:
                new_to[slot] = other
                used += 1
            else:
                g += get(new_weight, slot)
            put(new_weight, slot, g)
        counts[groups - 1] = used - row
    return groups, used
