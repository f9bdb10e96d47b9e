"""From a file to a `Scan`: its pores, the size of its voxels and its outline."""

import math
import os
import warnings
from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from porperm._files import PathLike
from porperm._memory import available_memory, require_memory
from porperm._types import BoolArray
from porperm._words import by
from porperm.voxel.formats import read_voxels, segment, voxel_sides, warn_of_choice
from porperm.voxel.scans._axes import Crop, as_ranges
from porperm.voxel.scans._scan import Scan, as_outline


def read_scan(
    path: PathLike,
    voxel_size: float | str | Sequence[float] | None = None,
    *,
    pore_value: float | None = None,
    shape: Sequence[int] | None = None,
    dtype: str = "uint8",
    key: str | None = None,
    crop: Crop | None = None,
    mask: PathLike | ArrayLike = "auto",
) -> Scan:
    """Read a segmented image, with its voxel size and the outline of its sample.

    Parameters
    ----------
    path, pore_value, shape, dtype, key : as in `porperm.read_image`
    voxel_size : in m, or as text with a unit; one length, or one for each array axis. By default
        it is the file's. Voxels that are not cubes are resampled to cubes of their shortest side.
    crop : a range of the file's voxels along each array axis, as in `Scan.crop`
    mask : as in `Scan`, or a file whose image is 0 outside the sample
    """
    name = str(path)
    stored = read_voxels(path, shape=shape, dtype=dtype, key=key)
    sides, voxels = voxel_sides(stored, voxel_size, name), stored.voxels
    box = as_ranges(crop, voxels.shape) if crop is not None else None
    outline = _outline(mask, voxels.shape)
    if box and 3 * voxels.size > available_memory():  # otherwise the outline is found on the whole
        voxels, outline = voxels[box], outline if isinstance(outline, str) else outline[box]
        box = None
    pores, value = segment(voxels, pore_value, name)
    size = min(sides)
    stretch = [side / size if side > 1.01 * size else 1 for side in sides]
    if max(stretch) > 1:
        warnings.warn(
            f"{name}: voxels of {by(sides, 1e-6)} um were "
            "resampled to cubes. That adds no detail, so the error is larger than is stated",
            stacklevel=2,
        )
        pores = _stretched(pores, stretch)
        outline = outline if isinstance(outline, str) else _stretched(outline, stretch)
        box = box and tuple(
            slice(round(part.start * factor), round(part.stop * factor))
            for part, factor in zip(box, stretch, strict=True)
        )
    scan = Scan(pores, size, mask=outline)
    scan.pore_value = value
    scan = scan.crop(box) if box else scan
    if pore_value is None:
        warn_of_choice(stored, value, scan.porosity, name)
    return scan


def _outline(
    mask: PathLike | ArrayLike, shape: tuple[int, ...]
) -> Literal["auto", "none"] | BoolArray:
    if not isinstance(mask, str | os.PathLike):
        return as_outline(mask, shape)
    if mask in ("auto", "none"):
        return "auto" if mask == "auto" else "none"
    is_raw = ".raw" in os.path.basename(mask).lower()
    inside = as_outline(read_voxels(mask, shape=shape if is_raw else None).voxels != 0, shape)
    corners = inside[np.ix_(*[[0, -1]] * len(shape))]
    if corners.all() and not inside[tuple(size // 2 for size in shape)]:
        warnings.warn(
            f"{mask} holds the corners of the image and not its centre: is it inverted? A mask is "
            "0 outside the sample",
            stacklevel=3,
        )
    return inside


def _stretched(image: BoolArray, factors: Sequence[float]) -> BoolArray:
    """The nearest voxel to each of a finer grid."""
    shape = [round(size * factor) for size, factor in zip(image.shape, factors, strict=True)]
    require_memory(2 * math.prod(shape), f"resampling to {by(shape)} cubes")
    for axis, size in enumerate(shape):
        nearest = (np.arange(size) + 0.5) * image.shape[axis] / size
        image = image.take(nearest.astype(int), axis)
    return image
