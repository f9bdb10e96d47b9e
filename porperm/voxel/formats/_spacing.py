"""The size of a voxel: what a file records, set against what the user says."""

import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from porperm._words import by
from porperm.units import MICROMETRE, MILLIMETRE, parse_length
from porperm.voxel.formats._stored import Stored

_UNITS = {
    r"m|met(er|re)s?": 1.0,
    r"cm|centimet(er|re)s?": 1e-2,
    r"mm|millimet(er|re)s?": MILLIMETRE,
    r"(u|µ|μ|\\u00b5|&#181;|&#xb5;)m|microns?|micromet(er|re)s?": MICROMETRE,
    r"nm|nanomet(er|re)s?": 1e-9,
}
_SAME = 0.01  # sides within this fraction of each other are equal
_PLAUSIBLE = (1e-9, 1e-3)  # m: from electron tomography to a medical scanner
_OPTION = "--voxel-size (voxel_size in Python)"


def in_one_unit(
    sides: Sequence[float], names: Sequence[str]
) -> tuple[tuple[float, ...], float | None]:
    """Sides in the unit of the last, and that unit in m; None if any of them is not known."""
    units = [
        unit
        for name in names
        for pattern, unit in _UNITS.items()
        if re.fullmatch(pattern, str(name).strip().lower())
    ]
    if len(units) != len(sides):
        return tuple(sides), None
    return tuple(s * (unit / units[-1]) for s, unit in zip(sides, units, strict=True)), units[-1]


def are_cubes(sides: Sequence[float]) -> bool:
    return max(sides) <= (1 + _SAME) * min(sides)


def voxel_sides(
    stored: Stored, given: float | str | Sequence[float] | None, name: str
) -> tuple[float, ...]:
    """m, along each array axis. One size that is given does not make a file's voxels cubes."""
    recorded = stored.sides or ()
    is_blank = not stored.unit and set(recorded) == {1}  # as programs write when nobody set it
    if is_blank or not all(0 < side < math.inf for side in recorded):
        recorded = ()
    unit = f"{_text(recorded, MICROMETRE / stored.unit)} um" if stored.unit else None
    record = f"{name} records voxels of {unit or _text(recorded, 1) + ' with no unit'}"
    if given is None:
        if not recorded:
            raise ValueError(f"{name} records no voxel size: give {_OPTION}, such as 5.345um")
        sides = np.multiply(recorded, stored.unit or _likely_unit(recorded, record))
    else:
        lengths = _parse(given, stored.voxels.ndim)
        sides = np.resize(lengths, stored.voxels.ndim)
        units = [stored.unit] if stored.unit else [1.0, MILLIMETRE, MICROMETRE, 1e-9, 1e-2]
        readings = [np.multiply(recorded, each) for each in units if recorded]
        if len(lengths) == 1 and recorded and not are_cubes(recorded):
            sides = _with_a_side_of(lengths[0], readings, record)
        elif readings and not any(np.allclose(each, sides, _SAME, 0) for each in readings):
            taken = _text(lengths, MICROMETRE)
            warnings.warn(f"{record}, but they are taken as {taken} um, as given", stacklevel=3)
    if not (_PLAUSIBLE[0] <= sides.min() and sides.max() <= _PLAUSIBLE[1]):
        warnings.warn(
            f"voxels of {_text(sides.tolist(), 1)} m are implausible for a scan, which has 1 nm to "
            "1 mm: check the unit, since k goes as the square of this size",
            stacklevel=3,
        )
    return tuple(sides.tolist())


def _parse(given: float | str | Sequence[float], dimensions: int) -> list[float]:
    if isinstance(given, str):
        parts = re.split(r"(?<=[mM])\s*[,x×]\s*", given)
        lengths = [parse_length(part) for part in parts]
    else:
        lengths = np.ravel(given).astype(float).tolist()
    if len(lengths) not in (1, dimensions) or not all(0 < each < math.inf for each in lengths):
        raise ValueError(
            f"the voxel size must be one positive length, or one for each of {dimensions} axes, "
            f"not {given!r}"
        )
    return lengths


def _likely_unit(sides: Sequence[float], record: str) -> float:
    """The only usual unit that makes these the voxels of a micro-CT scan."""
    units = {"m": 1.0, "mm": MILLIMETRE, "um": MICROMETRE}
    for word, unit in units.items():
        if 0.999e-6 <= min(sides) * unit < 100e-6:
            warnings.warn(f"{record}: took them as {word}. To choose, give {_OPTION}", stacklevel=4)
            return unit
    raise ValueError(f"{record}, and more than one is likely: give {_OPTION}")


def _with_a_side_of(length: float, readings: list[np.ndarray], record: str) -> np.ndarray:
    for sides in readings:
        if np.isclose(sides, length, _SAME, 0).any():
            return sides
    raise ValueError(
        f"{record}, which are not cubes and have no side of {length / MICROMETRE:.4g} um: give "
        f"{_OPTION} for each array axis, such as 10um,5um,5um"
    )


def _text(sides: Sequence[float], unit: float) -> str:
    return by(sides[:1] if sides and are_cubes(sides) else sides, unit)
