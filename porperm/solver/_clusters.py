"""Which clusters wrap: union-find that tracks each node's position relative to its root."""

import numpy as np

from porperm._types import BoolArray, FloatArray, IntArray
from porperm.solver._compile import as_pairs, kernel

# A loop wraps if its steps miss closing by more than this fraction of the longest step.
_CLOSURE = 1e-6


def spanning(pairs: IntArray, steps: FloatArray) -> BoolArray:
    """For each bond, whether its cluster wraps. Dead ends of such a cluster count."""
    return _join(as_pairs(pairs), np.ascontiguousarray(steps, dtype=float))[0]


def clusters(pairs: IntArray, n: int) -> IntArray:
    """For each of n nodes, a node that stands for its whole cluster."""
    roots = _join(as_pairs(pairs), np.zeros(len(pairs)))[2]
    return np.concatenate([roots, np.arange(len(roots), n, dtype=roots.dtype)])


def bottleneck(pairs: IntArray, steps: FloatArray, widths: FloatArray) -> float:
    """The largest w such that the bonds of width w or more wrap; 0 if none do."""
    order = np.argsort(widths)[::-1]
    first = _join(as_pairs(pairs)[order], np.asarray(steps, dtype=float)[order])[1]
    return float(widths[order[first]]) if first < len(order) else 0.0


@kernel
def _join(pairs: IntArray, steps: FloatArray) -> tuple[BoolArray, int, IntArray]:
    """Add the bonds in turn. Return which wrap, the first to do so, and each node's root."""
    m = len(pairs)
    n, longest = 0, 0.0
    for bond in range(m):
        n = max(n, pairs[bond, 0] + 1, pairs[bond, 1] + 1)
        longest = max(longest, abs(steps[bond]))
    parent = np.arange(n, dtype=np.uint32)
    size = np.ones(n, np.uint32)
    offset = np.zeros(n)  # a node's position minus its parent's
    wraps = np.zeros(n, np.bool_)
    first = m
    for bond in range(m):
        a, from_a = _find(parent, offset, pairs[bond, 0])
        b, from_b = _find(parent, offset, pairs[bond, 1])
        gap = from_a + steps[bond] - from_b  # root b's position minus root a's
        if a != b:
            if size[a] < size[b]:
                a, b, gap = b, a, -gap
            parent[b], offset[b] = a, gap
            size[a] += size[b]
            wraps[a] |= wraps[b]
        elif not wraps[a] and abs(gap) > _CLOSURE * longest:
            wraps[a] = True
            first = min(first, bond)
    for node in range(n):
        wraps[node] = wraps[_find(parent, offset, np.uint32(node))[0]]
    return wraps[pairs[:, 0]], first, parent


@kernel
def _find(parent: IntArray, offset: FloatArray, node: np.uint32) -> tuple[int, float]:
    """A node's root and its position relative to that root. The node then points at the root."""
    root, position = parent[node], offset[node]
    while parent[root] != root:
        position += offset[root]
        root = parent[root]
    parent[node], offset[node] = root, position
    return root, position
