"""Ensemble results as CSV: each row carries its settings and the format version."""

from dataclasses import fields

import pandas as pd

from porperm._files import PathLike, write_csv
from porperm._stored import read_cells, with_numbers
from porperm.network._ensemble import QUANTITIES, Cell

SETTINGS = [field.name for field in fields(Cell)]
_FORMAT_VERSION = 1
_COLUMNS = SETTINGS + [name + suffix for name in QUANTITIES for suffix in ("", "_error")]
_HEADERS = {
    "hydraulic_radius": "hydraulic_radius (m)",
    "pipe_length": "pipe_length (m)",
    "permeability": "permeability (m2)",
    "permeability_error": "permeability_error (m2)",
}


def write_ensemble(path: PathLike, table: pd.DataFrame) -> None:
    """Write a table from `simulate` or `study`, to ten figures, whole or not at all."""
    write_csv(path, table.rename(columns=_HEADERS).assign(format_version=_FORMAT_VERSION), 10)


def read_ensemble(path: PathLike) -> pd.DataFrame:
    """Read a file from `write_ensemble` or `porperm simulate`, and drop the headers' units."""
    table = read_cells(path, "ensemble results").rename(columns=str.lower)
    table = table.rename(columns={header: name for name, header in _HEADERS.items()})
    names = ["format_version", *_COLUMNS]
    if lacking := [name for name in names if name not in table]:
        raise ValueError(f"{path} holds no ensemble results: it has no {lacking[0]} column")
    numeric = [name for name in names if name not in ("lattice", "distribution")]
    table = with_numbers(table, numeric, _FORMAT_VERSION, path).drop(columns="format_version")
    for name in SETTINGS:
        if (blank := table[name].isna()).any():
            raise ValueError(f"{path}, row {blank.idxmax() + 2}: {name} is missing")
    return table
