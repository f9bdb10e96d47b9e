"""TIFF stacks, and single TIFF, PNG and BMP pictures."""

import logging
import re
import struct
from pathlib import Path
from typing import Any

import numpy as np

from porperm._checks import library
from porperm.voxel.formats._spacing import in_one_unit
from porperm.voxel.formats._stored import Stored, require_room


def read_tiff(path: Path) -> Stored:
    tifffile = library("tifffile", "reading TIFF")

    def refuse(record: logging.LogRecord) -> bool:
        """tifffile only logs a broken chain of pages, and returns those before the break."""
        if record.levelno >= logging.ERROR:
            damage.append(record.getMessage())
        return record.levelno < logging.ERROR

    damage: list[str] = []
    tifffile.logger().addFilter(refuse)
    try:
        with tifffile.TiffFile(path) as tiff:
            if any(series.axes.endswith("S") for series in tiff.series):
                raise ValueError("it is a colour image: save it with one channel")
            if len({series.shape for series in tiff.series}) > 1:
                raise ValueError("its pages differ in shape")
            first, count = tiff.series[0], len(tiff.series)
            require_room([count] * (count > 1) + [*first.shape], 2 * first.dtype.itemsize)
            parts = [series.asarray() for series in tiff.series]
            sides, unit = _spacing(tiff)
    except (KeyError, IndexError, RuntimeError, struct.error) as error:
        raise ValueError(f"the TIFF cannot be read: {error}") from error
    finally:
        tifffile.logger().removeFilter(refuse)
    if damage:
        raise ValueError(f"the TIFF is damaged or cut short: {'; '.join(damage)}")
    voxels = parts[0] if count == 1 else np.stack(parts)
    return Stored(voxels, sides and sides[-voxels.ndim :], unit)


def _spacing(tiff: Any) -> tuple[tuple[float, ...] | None, float | None]:
    """What OME or ImageJ recorded. With no depth, a voxel is as deep as it is high.

    A resolution in inches, or in a plain TIFF, is that of a printed page and not of the sample.
    """
    if pixels := re.search(r"<(?:\w+:)?Pixels\b[^>]*", tiff.ome_metadata or ""):
        found = dict(re.findall(r"""PhysicalSize(\w+)=["'](.*?)["']""", pixels[0]))
        if {"X", "Y"} <= found.keys():
            axes = "ZYX" if "Z" in found else "YYX"
            units = [found.get(f"{axis}Unit", "um") for axis in axes]
            return in_one_unit([float(found[axis]) for axis in axes], units)
    imagej = tiff.imagej_metadata
    if imagej and imagej.get("unit") != "inch" and all(counts := tiff.pages.first.resolution):
        width, height = (1 / count for count in counts)
        units = [imagej.get(f"{axis}unit", imagej.get("unit", "")) for axis in ("z", "y", "")]
        return in_one_unit([abs(imagej.get("spacing", height)), height, width], units)
    return None, None


def read_picture(path: Path) -> Stored:
    """The grey levels of a PNG or BMP."""
    from PIL import Image

    try:
        with Image.open(path, formats=["PNG", "BMP"]) as picture:
            if getattr(picture, "n_frames", 1) > 1:
                raise ValueError("it is an animation: save its frames as a folder of slices")
            require_room(picture.size[::-1], 8)
            pixels = np.asarray(picture)
            if picture.mode == "P":  # each slice may number its palette in its own way
                pixels = np.asarray(picture.convert("RGB"))
    except (SyntaxError, Image.DecompressionBombError) as error:
        raise ValueError(f"the picture cannot be read: {error}") from error
    if pixels.ndim == 3:
        if pixels.shape[2] > 2 and np.ptp(pixels[..., :3], axis=2).any():
            raise ValueError("it is a colour image: save it with one channel")
        pixels = pixels[..., 0]
    return Stored(pixels != 0 if pixels.dtype == bool else pixels)  # Pillow's True is the byte 255


READERS = {".tif": read_tiff, ".tiff": read_tiff, ".png": read_picture, ".bmp": read_picture}
