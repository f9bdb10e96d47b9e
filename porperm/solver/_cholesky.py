"""Approximate Cholesky factorization of a graph Laplacian.

Eliminating a node joins all its neighbours to one another. Here a random tree with the same
expected conductances stands in for that clique, so the graph never grows (Kyng & Sachdeva 2016;
Gao, Kyng & Spielman 2023). Dead ends and pipes in series are eliminated exactly. With two lanes of
conductances, the first chooses the trees for both.
"""

from typing import Any, NamedTuple

import numpy as np

from porperm._types import FloatArray, IntArray
from porperm.solver._compile import as_pairs, kernel
from porperm.solver._lanes import over, plus, times

_END = np.uint32(0xFFFFFFFF)  # of a linked list
_ZERO: Any = np.uint64(0)  # counters stay unsigned, as node numbers do
_ONE: Any = np.uint64(1)


class Factor(NamedTuple):
    """Entry e hands the fraction `share[e]` of node `link[e, 0]`'s load on to `link[e, 1]`."""

    link: IntArray
    share: np.ndarray
    pivot: np.ndarray  # 0 at the one node of each cluster that is held at potential zero


class Preconditioner:
    """A fixed symmetric approximation to the inverse of Laplacian + diag(ground)."""

    def __init__(self, pairs: IntArray, conductances: FloatArray, ground: FloatArray) -> None:
        grounded = np.flatnonzero(ground)
        to_earth = np.column_stack([grounded, np.full(len(grounded), len(ground))])
        pairs = np.concatenate([as_pairs(pairs), as_pairs(to_earth)])
        weights = np.concatenate([conductances, ground[grounded]], dtype=float)
        link, share, pivot = factorize(pairs, weights, len(ground))
        self._factor = Factor(link.copy(), share.copy(), pivot)  # two thirds of their room is spare

    def solve(self, rhs: FloatArray) -> FloatArray:
        """The approximate potential that the source `rhs` sets up."""
        potential = np.append(rhs, 0.0)
        substitute(self._factor, potential)
        return potential[:-1]


def factorize(pairs: IntArray, weights: np.ndarray, n: int) -> Factor:
    """Eliminate nodes 0 to n - 1. Node n, which bonds may end at, is the earth."""
    # NumPy allocates the large arrays because it asks the system for huge pages and numba does not.
    room = 4 * len(pairs)
    factor = Factor(
        np.empty((room, 2), np.uint32),
        np.empty(room, weights.dtype),
        np.zeros(n + 1, weights.dtype),
    )
    return _eliminate(pairs, weights.copy(), np.empty((2 * len(pairs), 2), np.uint32), factor)


@kernel
def substitute(factor: Factor, x: np.ndarray) -> Any:
    """Turn the sources x into potentials, in place, and return the dot product of the two."""
    link, share, pivot = factor
    for e in range(len(link)):
        node, other = link[e, 0], link[e, 1]
        x[other] = plus(x[other], times(share[e], x[node]))
    product = x.dtype.type(0)
    for node in range(len(x)):
        load = x[node]
        x[node] = over(load, pivot[node])
        product += times(load, x[node])
    last, potential = _END, x[0]  # a node's running sum stays in a register
    for back in range(len(link)):
        e = np.uint64(len(link) - back) - _ONE
        node, other = link[e, 0], link[e, 1]
        potential = potential if node == last else x[node]
        x[node] = potential = plus(potential, times(share[e], x[other]))
        last = node
    return product


@kernel
def renumber(factor: Factor, pairs: IntArray) -> tuple[Factor, IntArray]:
    """Number the nodes in the order of elimination, so that late rounds stay in the cache.

    The nodes that are held at zero become one, the last. The factor given is used up.
    """
    link, share, pivot = factor
    number, pivots, count = np.full(len(pivot), _END), np.zeros_like(pivot), 0
    for e in range(len(link)):
        node = link[e, 0]
        count += number[node] == _END
        number[node], pivots[count - 1] = count - 1, pivot[node]
    number = np.minimum(number, np.uint32(count))
    pairs = pairs.copy()
    for nodes in (link.reshape(-1), pairs.reshape(-1)):
        for i in range(len(nodes)):
            nodes[i] = number[nodes[i]]
    return Factor(link, share, pivots[: count + 1]), pairs


@kernel
def _eliminate(pairs: IntArray, weights: np.ndarray, half: IntArray, factor: Factor) -> Factor:
    """Sweep over the nodes, eliminating those of low degree, and raise the bar when few qualify.

    Bond e has the halves 2e and 2e + 1, one in each end's linked list, which starts at `head`.
    `half[h]` holds the node at the far end and the next half. A spent half points at `nowhere`,
    so that reading a list needs no branch.
    """
    link, share, pivot = factor
    earth, nowhere = len(pivot) - 1, len(pivot)
    head, degree = _link_halves(pairs, half, nowhere + 1)
    total = np.zeros(nowhere + 1, weights.dtype)  # conductance to each neighbour of this node
    total[nowhere] = 1
    found, star = np.empty(len(half) + 1, np.uint32), np.empty(nowhere, np.uint32)
    keys, running = np.empty(nowhere, np.int64), np.empty(nowhere, weights.dtype)
    waiting = np.flatnonzero(degree[:earth]).astype(np.uint32)
    count, used, bar, state = len(waiting), _ZERO, 1, _ONE
    while count:
        kept = 0
        for node in waiting[:count]:
            if degree[node] > bar:
                waiting[kept] = node
                kept += 1
                continue

            # Detach the node's bonds, merging parallel ones.
            d, h = _ZERO, head[node]
            while h != _END:
                other = half[h, 0]
                found[d] = h
                d += np.uint64(total[other].real == 0)
                total[other] = plus(total[other], weights[h >> _ONE])
                half[h ^ _ONE, 0] = nowhere
                degree[other] -= 1
                h = half[h, 1]

            # Sort them, strongest first, by counting: on so few that beats any sort that branches.
            # Positive floats order as their bits do, and the low bits break ties.
            for a in range(d):
                bits = np.float64(total[half[found[a], 0]].real).view(np.int64)
                keys[a] = (bits & ~0xFFFFFF) + np.int64(a)
            for a in range(d):
                rank = _ZERO
                for b in range(d):
                    rank += np.uint64(keys[b] > keys[a])
                star[rank] = found[a]
            strength = pivot[node]
            for a in range(d):
                strength = running[a] = plus(strength, total[half[star[a], 0]])
            pivot[node] = strength

            # Rejoin each neighbour to one of the stronger ones, drawn by conductance.
            if used + d > len(link):
                link, share = np.concatenate((link, link)), np.concatenate((share, share))
            for a in range(d):
                h = star[a]
                neighbour = half[h, 0]
                part = over(total[neighbour], strength)
                link[used, 0], link[used, 1], share[used] = node, neighbour, part
                used += _ONE
                total[neighbour] = 0
                if a:
                    state, uniform = _random(state)
                    draw, b = uniform * running[a - _ONE].real, _ZERO
                    for stronger in range(a - _ONE):
                        b += np.uint64(running[stronger].real < draw)
                    other = half[star[b], 0]
                    weights[h >> _ONE] = times(part, running[a - _ONE])
                    half[h ^ _ONE, 0] = other
                    half[h, 1], head[other] = head[other], h
                    degree[neighbour] += 1
                    degree[other] += 1
        if 8 * (count - kept) <= count:
            bar += 1 + bar // 8
        count = kept
    return Factor(link[:used], share[:used], pivot)


@kernel
def _link_halves(pairs: IntArray, half: IntArray, n: int) -> tuple[IntArray, IntArray]:
    """Fill in the linked lists, without self-loops. Return their heads and lengths."""
    head, degree = np.full(n, _END, np.uint32), np.zeros(n, np.int32)
    for e in range(len(pairs)):
        a, b = pairs[e, 0], pairs[e, 1]
        if a != b:
            half[2 * e, 0], half[2 * e, 1], head[a] = b, head[a], 2 * e
            half[2 * e + 1, 0], half[2 * e + 1, 1], head[b] = a, head[b], 2 * e + 1
            degree[a] += 1
            degree[b] += 1
    return head, degree


@kernel
def _random(state: np.uint64) -> tuple[np.uint64, float]:
    """One step of Knuth's 64-bit congruential generator, and a number in [0, 1)."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, float(np.int64(state >> np.uint64(11))) * 2.0**-53
