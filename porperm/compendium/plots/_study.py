"""Plots of the lattice study: power laws, and their exponents against σ."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from porperm.compendium.plots._axes import plain_log_ticks, point_styles
from porperm.models.power_law import PowerLaw, fit_power_law


def power_law_families(
    ax: Axes, study: pd.DataFrame, x: str, y: str, *, cutoff: float = 0.4
) -> dict[float, PowerLaw]:
    """Draw two columns of a `network.study` with a power law for each sigma, and return the laws.

    Rows with z - z_c under `cutoff` are drawn open and left out of the fit, as in the papers.
    """
    laws = {}
    for (sigma, rows), style in zip(study.groupby("sigma"), point_styles(), strict=False):
        above = rows.excess_coordination > cutoff
        fitted, near = rows[above], rows[~above]
        laws[sigma] = law = fit_power_law(fitted[x], fitted[y])
        ends = [rows[x][rows[x] > 0].min(), rows[x].max()]
        ax.loglog(ends, law(ends), color=style["color"], lw=0.8)
        label = f"σ = {sigma:g}, slope {law.exponent:.2f}"
        ax.plot(fitted[x], fitted[y], **style, label=label)
        ax.plot(near[x], near[y], **style, mfc="none")
    ax.plot([], [], "o", color="0.3", ms=3.5, mfc="none", label="open: not fitted")
    ax.legend(loc="lower right")
    plain_log_ticks(ax)
    return laws


def against_sigma(
    ax: Axes, fits: pd.DataFrame, column: str, *, draws: pd.DataFrame | None = None
) -> None:
    """Draw a column of `network.fit_study` for each distribution.

    The bars hold 95 % of the `draws` of `network.resample_study`, or else two standard errors.
    """
    values, error = fits[column], 2 * fits[f"{column}_error"]
    low, high = values - error, values + error
    if draws is not None:
        low, high = (draws[column].groupby(fits.index.names).quantile(q) for q in (0.025, 0.975))
    for name in fits.index.unique("distribution"):
        style: dict[str, Any] = (
            {"fmt": "s", "mfc": "none", "ms": 6} if name == "uniform" else {"fmt": "o-"}
        )
        bars = np.maximum([values[name] - low[name], high[name] - values[name]], 0)
        label = f"{name.replace('log', 'log-')} radii"
        ax.errorbar(values[name].index, values[name], bars, label=label, **style)
    ax.set(xlabel="Width of the radius distribution, σ", xlim=(0, None))
    ax.legend()
