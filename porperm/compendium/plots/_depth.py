"""Predicted k down a well, with the plugs on it."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from porperm.compendium.plots._crossplot import two_decades
from porperm.compendium.plots._style import COLORS, plain, style
from porperm.samples import Comparison, Prediction
from porperm.units import MILLIDARCY

_MOST_ROWS = 10_000


def has_depth(prediction: Prediction) -> bool:
    """Whether any predicted row has a depth."""
    table = prediction.predictions
    return "depth" in table and bool((table["depth"].notna() & (table["predicted"] > 0)).any())


def depth_plot(comparison: Comparison, prediction: Prediction) -> Figure:
    """Draw porosity and predicted k against depth, with the interval and the measured plugs.

    The plugs are drawn at their own depths, which are not shifted to the log's.
    """
    if not has_depth(prediction):
        raise ValueError("a depth plot needs a depth column in the table that was predicted")
    unit, size = prediction.depth_unit
    every = prediction.predictions.dropna(subset="depth").sort_values("depth")
    stride = -(-len(every) // _MOST_ROWS)
    log = _broken_at_gaps(every[::stride])
    plugs = comparison.predictions.reindex(columns=["depth", "porosity", "permeability"])
    plugs = plugs[plugs["permeability"] > 0]
    margin = max(0.02 * np.ptp(every["depth"]), 0.5)
    top, bottom = every["depth"].min() - margin, every["depth"].max() + margin
    near = plugs[plugs["depth"].between(top, bottom)]
    with mpl.rc_context(style()):
        figure = Figure(figsize=(6.4, 7.4))
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=[1, 2])
        dots = "." if len(log) < 200 else ""
        if "porosity" in log:
            left.plot(log["porosity"], log["depth"] / size, color="0.45", lw=0.7, marker=dots)
        _draw_permeability(right, log, log["depth"] / size, prediction.confidence, dots)
        label = f"measured plugs ({len(near):,} of {len(plugs):,} are at these depths)"
        if plugs["depth"].isna().all():
            label = "the measured plugs have no depths"
        elif len(near) == len(plugs):
            label = "measured plugs"
        for ax, x in ((left, near["porosity"]), (right, near["permeability"] / MILLIDARCY)):
            ax.plot(x, near["depth"] / size, "ko", ms=2.5, mew=0, label=label)
        left.set(xlabel="Porosity (fraction)", ylabel=f"Depth ({plain(unit)})")
        left.set(title="(a) Porosity", ylim=(bottom / size, top / size))
        left.ticklabel_format(axis="y", useOffset=False)
        thinned = f" (one row in {stride:,})" * (stride > 1)
        right.set(xlabel="Permeability (mD)", title=f"(b) Permeability{thinned}")
        right.set_xlim(two_decades(*right.get_xlim()))
        right.minorticks_off()
        figure.legend(*right.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _broken_at_gaps(log: pd.DataFrame) -> pd.DataFrame:
    """The rows, with an empty one in each long gap, so that no line crosses it."""
    steps = log["depth"].diff()
    gaps = (log["depth"] - steps / 2)[steps > 1.5 * steps[steps > 0].quantile(0.9)]
    return pd.concat([log, gaps.to_frame()], ignore_index=True).sort_values("depth")


def _draw_permeability(
    ax: Axes, log: pd.DataFrame, depth: pd.Series, confidence: float, dots: str
) -> None:
    k, low, high = (log[name] / MILLIDARCY for name in ("predicted", "low", "high"))
    k = k.where(low > 0)
    names = log["model"][k.notna()].value_counts().index
    label = f"predicted by {' or '.join(names[:2])}{' and others' * (len(names) > 2)}"
    ax.set_xscale("log")
    ax.plot(k, depth, color=COLORS[0], lw=0.7, marker=dots, label=label)
    band = f"{confidence:.0%} interval"
    ax.fill_betweenx(depth, low, high, k.notna(), color="#BFDCEC", lw=0, label=band)
    if (outside := log["extrapolated"].eq(True) & k.notna()).any():
        ax.plot(k[outside], depth[outside], "x", c=COLORS[1], ms=3, mew=0.6, label="extrapolated")
    if (tight := low == 0).any():
        x, edge = np.full(tight.sum(), 0.02), ax.get_yaxis_transform()
        ax.plot(x, depth[tight], "<", c=COLORS[1], ms=3, transform=edge, label="predicted near 0")
