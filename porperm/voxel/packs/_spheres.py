"""Seeded, periodic random packs of spheres: loose, mixed, sintered and cemented."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from porperm._checks import between, length, whole
from porperm._memory import require_memory
from porperm._types import BoolArray, FloatArray
from porperm.voxel.packs._jamming import jam

FEWEST_GRAINS = 20  # in a smaller cube a grain could touch two images of another
_SURFACE_POINTS = 4000  # on each sphere
_VOLUME_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class SpherePack:
    """Spheres, which may overlap, in a cube that runs from 0 to `side` along each axis.

    Attributes
    ----------
    centres : m, (n, 3)
    radii : m, (n,)
    side : m, of the cube
    periodic : whether the cube repeats. If not, it is cut out of a larger pack: give the spheres
        around it too.
    """

    centres: FloatArray
    radii: FloatArray
    side: float
    periodic: bool = True

    def image(self, grid: int) -> BoolArray:
        """The pack on `grid`³ voxels of size `side / grid`: True where a voxel's centre is pore."""
        require_memory(whole("grid", grid, 1) ** 3, f"an image of {grid}³ voxels")
        pores = np.ones((grid,) * 3, bool)
        voxels = (np.arange(grid) + 0.5) / grid
        for centre, radius in zip(*spheres_near(self), strict=True):
            ends = np.searchsorted(voxels, centre[:, None] + [-radius, radius])
            box = tuple(slice(*pair) for pair in ends)
            x, y, z = np.ix_(
                *((voxels[span] - c) ** 2 for span, c in zip(box, centre, strict=True))
            )
            pores[box] &= x + y + z > radius**2
        return pores

    def specific_surface(self) -> float:
        """The spheres' exposed area over the cube's volume, in 1/m, with no voxels involved."""
        height = 1 - (2 * np.arange(_SURFACE_POINTS) + 1) / _SURFACE_POINTS
        turn = np.pi * (3 - np.sqrt(5)) * np.arange(_SURFACE_POINTS)
        ring = np.sqrt(1 - height**2)
        spiral = np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height])
        centres, radii = spheres_near(self)
        area = 0.0
        for own, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
            apart = centres - centre
            squares = (apart**2).sum(axis=1)
            cuts = (squares < (radius + radii) ** 2) & (np.arange(len(radii)) != own)
            rims = (squares[cuts] + radius**2 - radii[cuts] ** 2) / (2 * radius)
            exposed = (spiral @ apart[cuts].T < rims).all(axis=1)
            inside = (np.floor(centre + radius * spiral) == 0).all(axis=1)
            area += 4 * np.pi * radius**2 * np.mean(exposed & inside)
        return float(area / self.side)


def spheres_near(pack: SpherePack, margin: float = 0.0) -> tuple[FloatArray, FloatArray]:
    """The spheres, periodic images included, that come within `margin` of the cube.

    All lengths are in sides of the cube.
    """
    length("side", pack.side)
    centres, radii = np.divide(pack.centres, pack.side), np.divide(pack.radii, pack.side)
    if radii.ndim != 1 or centres.shape != (len(radii), 3):
        raise ValueError(
            f"centres must be (n, 3) and radii (n,), not {centres.shape} and {radii.shape}"
        )
    if (bad := np.flatnonzero(~np.isfinite(centres.sum(axis=1) + radii) | (radii <= 0))).size:
        raise ValueError(f"sphere {bad[0]} needs a finite centre and a positive radius")
    if pack.periodic:
        shifts = np.indices((3, 3, 3)).reshape(3, -1, 1).transpose(1, 2, 0) - 1
        centres, radii = (centres % 1 + shifts).reshape(-1, 3), np.tile(radii, 27)
    near = (np.abs(centres - 0.5) < (0.5 + margin + radii)[:, None]).all(axis=1)
    return centres[near], radii[near]


def loose_pack(
    grain_radius: float,
    porosity: float = 0.39,
    *,
    size_ratio: float = 1.0,
    grains: int = 64,
    seed: int = 0,
) -> SpherePack:
    """Equal beads or a sieved sand: a jammed pack whose grains are resized to the porosity.

    Parameters
    ----------
    grain_radius : m, the Sauter mean Σr³/Σr², which keeps the surface per volume of solid
    porosity : fraction, from 0.35 to 0.5. Frictionless spheres jam near 0.365; above that, thin
        gaps stand in for the friction that holds a real pack open.
    size_ratio : of the sieves, from 1 (beads) to 3; radii are log-uniform between them
    grains : how many
    seed : of the arrangement

    Examples
    --------
    >>> print(f"{loose_pack(100e-6, 0.39).image(48).mean():.2f}")
    0.39
    """
    length("grain_radius", grain_radius)
    between("porosity", porosity, 0.35, 0.5)
    between("size_ratio", size_ratio, 1, 3)
    whole("grains", grains, FEWEST_GRAINS)
    sizes = size_ratio ** ((np.arange(grains) + 0.5) / grains)
    centres, _ = jam(sizes, np.random.default_rng(seed))
    radii = sizes * grain_radius * np.sum(sizes**2) / np.sum(sizes**3)
    side = float(np.cbrt(4 / 3 * np.pi * np.sum(radii**3) / (1 - porosity)))
    return SpherePack(centres * side, radii, side)


def mixed_pack(
    fine_radius: float,
    coarse_radius: float,
    fine_fraction: float,
    *,
    grains: int = 300,
    seed: int = 0,
) -> SpherePack:
    """A jammed mixture of two sizes. Its porosity is a result, not a setting.

    Parameters
    ----------
    fine_radius, coarse_radius : m
    fine_fraction : of the solid's volume or weight, from 0 to 1; met to the nearest whole grain
    grains : how many, of both sizes together
    seed : of the arrangement
    """
    length("fine_radius", fine_radius)
    length("coarse_radius", coarse_radius)
    between("coarse_radius / fine_radius", coarse_radius / fine_radius, 1, 10)
    between("fine_fraction", fine_fraction, 0, 1)
    whole("grains", grains, FEWEST_GRAINS)
    ratio = coarse_radius / fine_radius
    coarse = round(grains * (1 - fine_fraction) / (1 - fine_fraction + fine_fraction * ratio**3))
    sizes = np.where(np.arange(grains) < coarse, ratio, 1.0)
    if fine_fraction < 1 and (not coarse or np.sum((sizes / ratio) ** 3) < FEWEST_GRAINS - 1e-9):
        raise ValueError(
            f"{grains} grains are too few to surround the coarse ones at a size ratio of "
            f"{ratio:.3g} and a fine fraction of {fine_fraction:.3g}"
        )
    centres, radii = jam(sizes, np.random.default_rng(seed))
    side = float(fine_radius * sizes[0] / radii[0])
    return SpherePack(centres * side, sizes * fine_radius, side)


def cemented_pack(
    grain_radius: float, porosity: float, *, grains: int = 64, seed: int = 0
) -> SpherePack:
    """A jammed pack of equal spheres that then grow where they stand, as under an even cement.

    Parameters
    ----------
    grain_radius : m, before the growth
    porosity : fraction, after it; from 0.01 to 0.35
    grains : how many
    seed : of the arrangement, which is the same at every porosity
    """
    centres, before, after = _consolidate(grain_radius, porosity, grains, seed)
    side = grain_radius / before
    return SpherePack(centres * side, np.full(grains, after * side), side)


def sintered_pack(
    grain_radius: float, porosity: float, *, grains: int = 64, seed: int = 0
) -> SpherePack:
    """The geometry of `cemented_pack`, shrunk so that each grain keeps its volume.

    Parameters
    ----------
    grain_radius : m, of the beads before sintering
    porosity : fraction, after it; from 0.01 to 0.35
    grains : how many
    seed : of the arrangement, which is the same at every porosity
    """
    centres, _, after = _consolidate(grain_radius, porosity, grains, seed)
    side = grain_radius * float(np.cbrt(4 / 3 * np.pi * grains / (1 - porosity)))
    return SpherePack(centres * side, np.full(grains, after * side), side)


def _consolidate(
    grain_radius: float, porosity: float, grains: int, seed: int
) -> tuple[FloatArray, float, float]:
    """Centres in the unit cube, their radius when jammed, and the one that leaves `porosity`."""
    length("grain_radius", grain_radius)
    between("porosity", porosity, 0.01, 0.35)
    whole("grains", grains, FEWEST_GRAINS)
    rng = np.random.default_rng(seed)
    centres, radii = jam(np.ones(grains), rng)
    distance, _ = KDTree(centres, boxsize=1).query(rng.random((_VOLUME_POINTS, 3)))
    return centres, float(radii[0]), float(np.quantile(distance, 1 - porosity))
