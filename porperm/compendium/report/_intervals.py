"""95 % intervals for claims."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from porperm.compendium.report._verdicts import Interval


def middle_95(draws: ArrayLike) -> Interval:
    """The range that holds the middle 95 % of the draws; undefined if over 5 % of them are.

    >>> middle_95(range(201))
    (5.0, 195.0)
    """
    values = np.asarray(draws, float)
    if not values.size or np.isnan(values).mean() > 0.05:
        return np.nan, np.nan
    low, high = np.nanquantile(values, [0.025, 0.975], method="nearest").tolist()
    return low, high


def bootstrap(
    statistic: Callable[[pd.DataFrame], float],
    samples: pd.DataFrame,
    *,
    by: str | None = None,
    draws: int = 400,
    seed: int = 0,
) -> Interval:
    """The 95 % percentile interval of a statistic of a table; undefined for under five units.

    Parameters
    ----------
    statistic : a draw on which it raises ValueError counts as undefined
    by : a column whose equal values are one unit, such as repeated scans of one rock
    """
    labels = samples[by].to_numpy() if by else np.arange(len(samples))
    units = list(samples.groupby(labels, dropna=False).indices.values())
    if len(units) < 5:
        return np.nan, np.nan
    values = []
    for chosen in np.random.default_rng(seed).integers(len(units), size=(draws, len(units))):
        rows = samples.take(np.concatenate([units[unit] for unit in chosen]))
        rows.index = pd.RangeIndex(len(rows))
        try:
            values.append(statistic(rows))
        except ValueError:
            values.append(np.nan)
    return middle_95(values)
