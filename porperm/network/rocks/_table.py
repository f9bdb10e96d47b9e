"""A row for each network: what was published, what we measure, and what the experiments give."""

from pathlib import Path

import numpy as np
import pandas as pd

from porperm._files import PathLike
from porperm._stored import read_cells
from porperm.network import ExtractedNetwork, read_network, transport
from porperm.network.rocks._experiments import (
    Pipes,
    conduit_radii,
    conduit_volumes,
    experiments,
    inner,
)

_LABELS = ("sample", "rock", "group")
_RANGES = {"porosity": (0, 1), "permeability (m2)": (0, 1e-6), "formation_factor": (1, np.inf)}


def measure_rocks(folder: PathLike, published: PathLike) -> pd.DataFrame:
    """Describe and solve each network that a table names. docs/real-rocks.md lists the columns.

    Parameters
    ----------
    folder : holds a folder of Statoil files for each sample, under the sample's name
    published : a CSV file with the columns sample, rock, group, porosity, permeability (m2) and
        formation_factor. These and any others are carried over
    """
    table = _read_published(Path(published))
    if missing := [name for name in table["sample"] if not (Path(folder) / name).is_dir()]:
        raise FileNotFoundError(f"{folder} has no folder for {', '.join(missing)}")
    rows = []
    for name in table["sample"]:
        try:
            rows.append(_measure(read_network(Path(folder) / name)))
        except ValueError as error:
            raise ValueError(f"sample {name}: {error}") from None
    if repeated := [column for column in table if column in rows[0]]:
        raise ValueError(f"{published} has a column that is measured here: {repeated[0]}")
    return table.join(pd.DataFrame(rows))


def _measure(network: ExtractedNetwork) -> dict[str, float]:
    solved, inside = transport(network), inner(network)
    if not solved.permeability or not inside.any():
        raise ValueError("no chain of pores joins the inlet to the outlet")
    throats = network.radii[inside, 1]
    conduits = Pipes.of(conduit_radii(network)[inside])
    row = {
        "hydraulic_radius (m)": solved.hydraulic_radius,
        "pipe_length (m)": solved.pore_length,
        "coordination_number": solved.coordination_number,
        "sigma": solved.sigma,
        "johnson_length (m)": solved.johnson_length,
        "breakthrough_radius (m)": solved.breakthrough_radius,
        "pores": len(network.positions),
        "pore_spacing (m)": (network.box.prod() / len(network.positions)) ** (1 / 3),
        "conduit_hydraulic_radius (m)": conduits.hydraulic_radius,
        "conduit_sigma": conduits.sigma,
        "conduit_porosity": conduit_volumes(network).sum() / network.box.prod(),
        "volume_hydraulic_radius (m)": _volume_hydraulic_radius(network),
        "throat_hydraulic_radius (m)": Pipes.of(throats).hydraulic_radius,
        "mean_throat_radius (m)": throats.mean(),
        "median_throat_radius (m)": np.median(throats),
        "throat_area_ratio": (1 / (4 * np.pi * network.shape_factors[inside, 1])).mean(),
        "network_k (m2)": solved.permeability,
        "network_f": solved.formation_factor,
    }
    for name, (k, f) in experiments(
        network, solved.coordination_number, solved.pore_length
    ).items():
        row |= {f"{name}_k (m2)": k, f"{name}_f": f}
    return row


def _volume_hydraulic_radius(network: ExtractedNetwork) -> float:
    """2V/A with each pore counted once, by its own volume, and not once for each of its throats."""
    pores, first = np.unique(network.bonds, return_index=True)
    pore_radii = network.radii[:, [0, 2]].ravel()[first[pores >= 0]]
    volumes = np.append(network.pore_volumes[pores[pores >= 0]], network.throat_volumes)
    return float(volumes.sum() / (volumes / np.append(pore_radii, network.radii[:, 1])).sum())


def _read_published(path: Path) -> pd.DataFrame:
    table = read_cells(path, "rocks", null_words=False).reset_index(drop=True)
    table.columns = [c.lower() if c.lower() in (*_LABELS, *_RANGES) else c for c in table]
    if missing := [column for column in (*_LABELS, *_RANGES) if column not in table]:
        raise ValueError(f"{path} needs the columns {', '.join(missing)}")
    if table.empty or (table[list(_LABELS)] == "").any(axis=None):
        raise ValueError(f"{path} needs rows, each with its sample, rock and group")
    if (twice := table["sample"][table["sample"].duplicated()]).size:
        raise ValueError(f"{path} names {twice.iloc[0]} twice")
    for column, (low, high) in _RANGES.items():
        values = pd.to_numeric(table[column], errors="coerce")
        if not (valid := values.between(low, high, inclusive="neither")).all():
            row = table[~valid].iloc[0]
            raise ValueError(
                f"{path}: {column} of {row['sample']} is {row[column]!r}, "
                f"not a number between {low:g} and {high:g}"
            )
        table[column] = values
    return table
