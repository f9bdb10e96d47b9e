"""A table of packs as CSV: each row carries its settings and the format version."""

import pandas as pd

from porperm._files import PathLike, write_csv
from porperm._stored import read_cells, with_numbers

FORMAT_VERSION = 2
_HEADERS = [
    *("sample", "material", "porosity", "permeability (m2)", "formation_factor"),
    *("grain_radius (m)", "hydraulic_radius (m)", "johnson_length (m)", "breakthrough_radius (m)"),
    *("coordination_number", "sigma", "pore_length (m)"),
    *("connected_porosity", "fine_fraction", "fine_radius (m)", "coarse_radius (m)"),
    *("image_formation_factor", "image_hydraulic_radius (m)", "image_johnson_length (m)"),
    *("image_breakthrough_radius (m)", "target_porosity", "size_ratio", "grains", "replicate"),
    *("seed", "grid", "voxel_size (m)", "scaled_copy_of", "format_version"),
]
_NAMES = {header: header.split()[0] for header in _HEADERS}
_SINCE_2 = ("coordination_number", "sigma", "pore_length", "image_breakthrough_radius", "replicate")
_TEXT = ("sample", "material", "scaled_copy_of")


def write_packs(path: PathLike, rows: pd.DataFrame) -> None:
    """Write the rows with units in the headers, whole or not at all."""
    write_csv(path, rows.reindex(columns=list(_NAMES.values())).set_axis(_HEADERS, axis=1))


def read_packs(path: PathLike) -> pd.DataFrame:
    """Read a table from `porperm simulate --packs`, of any version, and drop the headers' units.

    Version 1 has no z, σ or l, which are then NaN, and its F and Λ were extrapolated from voxels.
    Its rows are not comparable with later ones, so a file that mixes versions is refused.
    """
    table = read_cells(path, "packs").rename(columns=lambda name: _NAMES.get(name.lower(), name))
    for header, name in _NAMES.items():
        if name not in table and name not in _SINCE_2:
            raise ValueError(f"{path} is not a table of packs: it has no column {header!r}")
    numeric = [name for name in _NAMES.values() if name in table and name not in _TEXT]
    table = with_numbers(table, numeric, FORMAT_VERSION, path)
    if table["format_version"].nunique() > 1:
        raise ValueError(
            f"{path} mixes rows of formats 1 and 2, whose F and Λ were found in different ways: "
            "keep them in separate files"
        )
    return table.reindex(columns=list(dict.fromkeys([*_NAMES.values(), *table])))
