"""Noticing air or padding of any shape round a sample."""

import numpy as np
from scipy import ndimage

from porperm._types import BoolArray, FloatArray
from porperm.voxel.outlines._chance import Texture

_LEAST_LENGTH = 8  # voxels; along less, any rock has columns of one phase
_AIR = (
    "{:.1%} of the section is open from end to end at its edge. If that is air round the sample, "
    "the porosity, k and F are wrong, and k may be far too high"
)
_PADDING = (
    "a margin of {:.0%} of the section is solid from end to end. If that is not the sample, the "
    "porosity and k are too low and F too high"
)


def doubtful_margin(pores: BoolArray, mask: BoolArray | None) -> str | None:
    """A sentence on a margin that does not look like the rock within it, if there is one.

    `pores` is False outside the mask.
    """
    views, texture = [], Texture(pores)
    for axis, length in enumerate(pores.shape):
        if length >= _LEAST_LENGTH and pores.size >= 4 * length:
            inside = length if mask is None else mask.sum(axis, dtype=np.int32)
            share = pores.sum(axis, dtype=np.int32) / np.maximum(inside, 1)
            is_long = np.broadcast_to(inside >= length / 2, share.shape)
            views.append((axis, share.squeeze(), is_long.squeeze()))
    for measure, sentence in ((_air, _AIR), (_padding, _PADDING)):
        for axis, share, inside in views:
            if part := measure(share, inside, texture, pores.shape[axis]):
                return f"seen along axis {axis}, {sentence.format(part)}"
    return None


def _air(share: FloatArray, inside: BoolArray, texture: Texture, length: int) -> float:
    """The part of the section in open patches at its edge."""
    is_open, mixed = share > 0.98, (share > 0) & (share <= 0.98)
    patches, _ = ndimage.label(is_open & inside)
    at_edge = np.unique(patches[~ndimage.binary_erosion(inside)])
    margin = np.isin(patches, at_edge[at_edge > 0])
    is_rock = (mixed & inside).sum() > 0.2 * (inside & ~margin).sum()  # and no slit or duct
    is_air = is_rock and texture.evidence(margin, is_open, True, length) > 1
    return float(margin.sum() / inside.sum()) if is_air else 0.0


def _padding(share: FloatArray, inside: BoolArray, texture: Texture, length: int) -> float:
    """The part of the section that lies between no two pores of its row or of its column."""
    has_pores, mixed = share > 0, (share > 0) & (share < 1)
    between = np.zeros_like(has_pores)
    for axis in range(has_pores.ndim):
        after = np.flip(np.logical_or.accumulate(np.flip(has_pores, axis), axis), axis)
        between |= np.logical_or.accumulate(has_pores, axis) & after
    margin = inside & ~between
    part = float(margin.sum() / max(inside.sum(), 1))
    is_rock = mixed.sum() > 0.2 * between.sum()
    is_padding = is_rock and part > 0.03 and texture.evidence(margin, ~has_pores, False, length) > 1
    return part if is_padding else 0.0
