"""Reading back the CSV tables that porperm writes, which a spreadsheet may have saved since."""

import io
from collections.abc import Iterable

import pandas as pd

from porperm._files import PathLike
from porperm._text import read_text


def read_cells(path: PathLike, what: str, *, null_words: bool = True) -> pd.DataFrame:
    """The cells of a table of `what`, as text. With `null_words`, one such as NA is missing."""
    text = read_text(path)
    options = {"sep": max(",;\t", key=text.partition("\n")[0].count), "keep_default_na": null_words}
    try:
        table = pd.read_csv(io.StringIO(text), dtype=str, skipinitialspace=True, **options)
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise ValueError(f"{path} is not a table of {what}: {error}") from error
    if not isinstance(table.index, pd.RangeIndex):  # pandas takes surplus cells for an index
        raise ValueError(f"{path} has rows with more cells than its header")
    table = table.rename(columns=str.strip).map(str.strip, na_action="ignore")
    return table[(table.notna() & (table != "")).any(axis=1)]


def with_numbers(
    table: pd.DataFrame, names: Iterable[str], newest: int, path: PathLike
) -> pd.DataFrame:
    """The table with these columns as numbers, if each row has a format that is known here."""
    for name in names:
        numbers = pd.to_numeric(table[name], errors="coerce")
        if (bad := table[name][numbers.isna()].dropna()).size:
            raise ValueError(f"{path}, row {bad.index[0] + 2}: {name} is {bad.iloc[0]!r}")
        exact = numbers.dtype.kind == "i"  # only Python's own parser rounds decimals right
        table = table.assign(**{name: numbers if exact else table[name].astype(float)})
    versions = table["format_version"]  # the last column, so a cut-off row lacks it
    if versions.isna().any():
        row = versions.isna().idxmax() + 2
        raise ValueError(f"{path} is cut off in row {row}, or that row is of another version")
    if not versions.between(1, newest).all():
        raise ValueError(f"{path} has format {versions.max():g}: it needs a newer porperm")
    return table
