"""Which pores span an image along axis 0, and the largest sphere that can pass through them.

Voxels connect through faces.
"""

from math import sqrt

import numpy as np
from scipy import ndimage

from porperm._types import BoolArray, IntArray
from porperm.solver import spanning
from porperm.voxel.solvers._shape import squared_clearance


def connected_pores(pores: BoolArray, periodic: bool) -> BoolArray:
    """The pore voxels of the clusters that wrap along axis 0, or that join its two ends."""
    labels, spans = _pieces(pores, periodic)
    return spans[labels]


def with_crevices(connected: BoolArray, pores: BoolArray, periodic: bool) -> BoolArray:
    """The connected pores, and those that touch them at an edge or a corner.

    A crevice thinner than a voxel shows as such voxels, and carries current.
    """
    near = connected.copy()
    for axis in range(3):
        new, old = near.swapaxes(0, axis), near.copy().swapaxes(0, axis)
        new[1:] |= old[:-1]
        new[:-1] |= old[1:]
        if periodic:
            new[[0, -1]] |= old[[-1, 0]]
    near &= pores
    return near


def breakthrough_radius(connected: BoolArray, periodic: bool) -> float:
    """In voxels: the largest clearance that a spanning path keeps all the way, by bisection."""
    clearance = squared_clearance(np.ascontiguousarray(connected), periodic)
    passes, fails = 0, int(clearance.max(axis=(1, 2)).min()) + 1
    while fails - passes > 1:
        trial = max(passes + 1, int(sqrt(max(passes, 1) * fails)))
        if _pieces(clearance >= trial, periodic)[1].any():
            passes = trial
        else:
            fails = trial
    return sqrt(passes)


def _pieces(pores: BoolArray, periodic: bool) -> tuple[IntArray, BoolArray]:
    """The number of each voxel's piece within the box, 0 in the solid, and whether each spans."""
    labels, count = ndimage.label(pores)
    spans = np.zeros(count + 1, bool)
    if periodic:  # pieces are joined where they meet across opposite sides
        sides = [np.moveaxis(labels.take([-1, 0], axis), axis, -1) for axis in range(3)]
        met = [side[side.all(axis=-1)] for side in sides]
        pairs, steps = np.concatenate(met), np.repeat([1.0, 0, 0], [len(each) for each in met])
        spans[pairs[spanning(pairs, steps)]] = True
    else:
        spans[np.intersect1d(labels[0], labels[-1])] = True
        spans[0] = False
    return labels, spans
