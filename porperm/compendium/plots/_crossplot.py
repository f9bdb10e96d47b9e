"""Drawing a comparison of models: the fit through the samples, and held-out predictions."""

import textwrap
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from porperm.compendium.plots._axes import one_to_one
from porperm.compendium.plots._style import COLORS, MARKERS, plain, style
from porperm.samples import Comparison
from porperm.samples.ranking import BASELINES
from porperm.units import MILLIDARCY

_MOST_POINTS = 2000
_MOST_BARS = 100
_DASHES = ("-", "--", ":", "-.")


def crossplot(comparison: Comparison) -> Figure:
    """Draw k against porosity with the fitted curves, and held-out against measured k.

    The held-out panels are of the two best models and the best baseline, on the largest set of
    samples. Each later set adds its leader.
    """
    panels = _panels(comparison.ranking)
    has_porosity = comparison.predictions.get("porosity", pd.Series()).notna().any()
    count = len(panels) + has_porosity
    height = (count + 1) // 2
    with mpl.rc_context(style()):
        figure = Figure(figsize=(7.4, 4.0 * height + 0.8))
        axes = [figure.add_subplot(height, min(count, 2), i + 1) for i in range(count)]
        held_out = comparison.held_out.assign(series=_series(comparison.held_out))
        colours = list(held_out["series"].value_counts().index)
        shown = held_out.merge(panels[["set", "model"]])
        if has_porosity:
            _draw_trend(axes[0], comparison, colours)
        for ax, row in zip(axes[count - len(panels) :], panels.itertuples(), strict=True):
            one_to_one(ax, shown[["permeability", "predicted"]] / MILLIDARCY, factor=3)
            points = shown[(shown["set"] == row.set) & (shown["model"] == row.model)]
            _draw_held_out(ax, points, colours)
            where = f" of set {row.set}" if row.set > 1 else ""
            ax.set_title(f"{row.model}\nrank {row.rank}{where}, misfit {row.misfit_factor:.3g}")
        entries: dict[str, Any] = {}
        for letter, ax in zip("abcdefghijklmnopqrstuvwxyz", axes, strict=False):
            ax.set_title(f"({letter}) {ax.get_title('left')}")
            ax.minorticks_off()  # over many decades they are clutter, and most of the drawing time
            handles, labels = ax.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        entries = {textwrap.fill(label, 58): handle for label, handle in entries.items()}
        columns = 3 if max(map(len, entries)) < 36 else 2
        figure.legend(
            list(entries.values()), list(entries), loc="outside lower center", ncols=columns
        )
    return figure


def _panels(ranking: pd.DataFrame) -> pd.DataFrame:
    main = ranking[ranking["set"] == 1]
    baseline = main["model"].isin(BASELINES)
    later = ranking[(ranking["set"] > 1) & (ranking["rank"] == 1)]
    return pd.concat([main[~baseline].head(2), main[baseline].head(1), later]).sort_index()


def _series(table: pd.DataFrame) -> pd.Series:
    if "group" not in table:
        return pd.Series("measured", table.index)
    return (
        table["group"].map("group {}".format, na_action="ignore").astype(object).fillna("no group")
    )


def two_decades(low: float, high: float) -> tuple[float, float]:
    """The limits of a log axis, widened if they might hold under two labelled ticks."""
    middle = (low * high) ** 0.5
    return min(low, middle / 10), max(high, middle * 10)


def _label(name: str) -> str:
    return plain("".join(filter(str.isprintable, name))[:30])


def _scatter(ax: Axes, x: pd.Series, y: pd.Series, series: pd.Series, order: list[str]) -> None:
    """The largest groups get a colour each, and the rest are grey."""
    named = order[: len(COLORS) - 1]  # black is for predictions
    size = 16 if len(x) < 300 else 7
    for name, colour, marker in zip(named, COLORS, MARKERS, strict=False):
        here = (series == name).to_numpy()
        label = _label(name)
        ax.scatter(x[here], y[here], size, colour, marker=marker, lw=0, alpha=0.7, label=label)
    if (rest := ~series.isin(named).to_numpy()).any():
        ax.scatter(x[rest], y[rest], size, "0.6", lw=0, alpha=0.7, label="other groups")


def _spread(table: pd.DataFrame, most: int) -> pd.DataFrame:
    return table.sample(most, random_state=0) if len(table) > most else table


def _draw_trend(ax: Axes, comparison: Comparison, colours: list[str]) -> None:
    table = comparison.predictions
    measured = table[table["permeability"] > 0]
    new = table[table["permeability"].isna() & (table["predicted"] > 0)]
    points, bars = _spread(measured, _MOST_POINTS), _spread(new, _MOST_BARS)
    _scatter(ax, points["porosity"], points["permeability"] / MILLIDARCY, _series(points), colours)
    if len(bars):
        k, low, high = (bars[name] / MILLIDARCY for name in ("predicted", "low", "high"))
        label = f"predicted, with {comparison.confidence:.0%} interval"
        errors = np.abs([k - low, high - k])
        look: dict[str, Any] = {"fmt": "ko", "mfc": "w", "ms": 3, "ecolor": "0.55", "capsize": 0}
        ax.errorbar(bars["porosity"], k, errors, lw=0.5, label=label, **look)
    thinned = len(points) < len(measured) or len(bars) < len(new)
    ax.set(xlabel="Porosity (fraction)", ylabel="Permeability (mD)", yscale="log", box_aspect=1)
    ax.set_title("The samples" + " (a random selection)" * thinned)
    # Fixed now, for a curve that dives to a threshold must not crush the samples.
    ax.set_ylim(two_decades(*ax.get_ylim()))
    if len(comparison.curves):
        _draw_curves(ax, comparison, colours)


def _draw_curves(ax: Axes, comparison: Comparison, order: list[str]) -> None:
    """A line for each model and group, in the group's colour. A lone line gets its interval."""
    curves = comparison.curves
    colours = dict(zip(order, COLORS[:-1], strict=False))
    for (model, own), dashes in zip(curves.groupby("model", sort=False), _DASHES, strict=False):
        held = own["held"].iloc[0].replace("_", " ")
        label = f"fit of {model}" + f", with {held} on its trend" * bool(held)
        place = {name: number for number, name in enumerate(order)}
        groups = sorted(own.groupby("group"), key=lambda each: place.get(f"group {each[0]}", 0))
        for group, curve in groups:
            k, low, high = (curve[name] / MILLIDARCY for name in ("predicted", "low", "high"))
            colour = colours.get(f"group {group}", "0.6") if group else "k"
            name = _label(f"group {group}") if colour != "0.6" else "other groups"
            named = f"{name}: fit of {model}" if group else label
            ax.plot(curve["porosity"], k.where(k > 0), dashes, color=colour, label=named)
            if not held and len(curve) == len(curves):
                band = f"its {comparison.confidence:.0%} interval"
                look: dict[str, Any] = {"color": "#DCEAF3", "lw": 0, "zorder": 0}
                ax.fill_between(curve["porosity"], low, high, low > 0, label=band, **look)
        if held and own["group"].ne("").any():
            ax.plot([], [], " ", label=f"with {held} on its trend in each group")


def _draw_held_out(ax: Axes, points: pd.DataFrame, colours: list[str]) -> None:
    measured, predicted = points["permeability"] / MILLIDARCY, points["predicted"] / MILLIDARCY
    flows = predicted > 0
    _scatter(ax, measured[flows], predicted[flows], points["series"][flows], colours)
    if not flows.all():
        bottom = np.full((~flows).sum(), 0.03)
        edge = ax.get_xaxis_transform()
        ax.plot(measured[~flows], bottom, "kv", mfc="w", transform=edge, label="predicted near 0")
    ax.set(xlabel="Measured permeability (mD)", ylabel="Held-out prediction (mD)")
