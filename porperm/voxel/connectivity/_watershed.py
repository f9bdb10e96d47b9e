"""The pore network of a scan, by PoreSpy's SNOW watershed (Gostick 2017)."""

from importlib.util import find_spec
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from porperm._checks import length
from porperm._memory import require_memory
from porperm._types import BoolArray, FloatArray, IntArray
from porperm.voxel.connectivity._descriptors import Connectivity, describe_network
from porperm.voxel.formats import as_mask, as_pores
from porperm.voxel.solvers import hydraulic_radius

_SMOOTHING = 0.4
_BYTES_PER_VOXEL = 50  # the whole Berea peaks at 42


def require_porespy() -> None:
    """Raise ImportError, with the cure, if PoreSpy is not installed."""
    if find_spec("porespy") is None:
        raise ImportError("z from a scan needs PoreSpy: install porperm's `extract` extra")


def image_connectivity(
    pores: ArrayLike,
    voxel_size: float,
    *,
    mask: ArrayLike | None = None,
    smoothing: float = _SMOOTHING,
) -> Connectivity:
    """z, σ, l and r_H of a segmented 3-D image. Needs the `extract` extra.

    Each peak of the distance to the solid becomes a pore, and pores that touch are joined by a
    throat. Another method, or another resolution, gives another z: see docs/connectivity.md.

    Parameters
    ----------
    pores : 3-D array, True (or 1) in the pores and False (or 0) in the solid
    voxel_size : m, the edge of a cubic voxel
    mask : of the image's shape, True inside the sample, such as a round core
    smoothing : voxels, the width of the blur before peaks are sought. More leaves fewer pores;
        0.4 is PoreSpy's own default.
    """
    voxel_size = length("voxel_size", voxel_size)
    if not 0 <= smoothing < inf:
        raise ValueError(f"smoothing must be 0 or more voxels, not {smoothing!r}")
    if len(shape := np.shape(pores)) != 3 or min(shape) < 2:
        raise ValueError(f"z needs a 3-D image, and this one has the shape {shape}")
    inside = None if mask is None else as_mask(mask, shape)
    image = as_pores(pores) if inside is None else as_pores(pores) & inside
    if np.count_nonzero(image) in (0, image.size if inside is None else inside.sum()):
        raise ValueError("the image needs both pores and solid to have a pore network")
    require_porespy()
    require_memory(_BYTES_PER_VOXEL * image.size, f"the pore network of {image.size:,} voxels")
    centres, throats, radii, version = snow(image, smoothing)
    if not len(centres):
        raise ValueError("no pore is wide enough to be found: that takes two voxels in radius")
    return describe_network(
        len(centres),
        throats,
        radii * voxel_size,
        np.linalg.norm(centres[throats[:, 0]] - centres[throats[:, 1]], axis=1) * voxel_size,
        hydraulic_radius=hydraulic_radius(image, False, inside) * voxel_size,
        method=f"SNOW watershed, PoreSpy {version}",
    )


def snow(
    image: BoolArray, smoothing: float = _SMOOTHING
) -> tuple[FloatArray, IntArray, FloatArray, str]:
    """The pores' centroids, the throats and their radii, in voxels; and PoreSpy's version."""
    with np.errstate():  # importing PoreSpy turns NumPy's warnings off
        import porespy

        regions = porespy.filters.snow_partitioning(image, sigma=smoothing).regions
        if not regions.any():
            return np.empty((0, 3)), np.empty((0, 2), int), np.empty(0), porespy.__version__
        network = porespy.networks.regions_to_network(regions)
    radii = network["throat.inscribed_diameter"].astype(float) / 2
    return network["pore.coords"], network["throat.conns"], radii, porespy.__version__
