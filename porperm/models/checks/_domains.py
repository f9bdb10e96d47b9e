"""The values that each physical quantity can take, by argument name."""

from math import inf
from typing import NamedTuple

import numpy as np

from porperm._types import BoolArray, FloatArray


class Domain(NamedTuple):
    """An interval, with its ends written as brackets: "[)" holds `low` and not `high`."""

    low: float
    high: float
    ends: str = "[)"
    percent: bool = False  # often written in percent by mistake

    def excludes(self, values: FloatArray) -> BoolArray:
        """Where values are impossible. A missing value is not."""
        below = values < self.low if self.ends[0] == "[" else values <= self.low
        above = values > self.high if self.ends[1] == "]" else values >= self.high
        return below | above

    def check(self, name: str, values: FloatArray, labels: object = None) -> None:
        """Raise ValueError, quoting the first impossible value and its position or label."""
        bad = self.excludes(values)
        if not bad.any():
            return
        first = int(np.argmax(bad))
        value = values.flat[first]
        message = f"{name} must be in {self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}"
        message += f", not {value:g}"
        if labels is not None:
            message += f" (row {np.asarray(labels)[first]})"
        elif values.ndim:
            message += f" (position {first})"
        if self.percent and 1 < value <= 100:
            message += ": if that is in percent, divide by 100"
        raise ValueError(message)


ANY = Domain(-inf, inf, "()")
POSITIVE = Domain(0, inf, "()")
NOT_NEGATIVE = Domain(0, inf, "[)")
AT_LEAST_ONE = Domain(1, inf, "[)")
FRACTION = Domain(0, 1, "[]", percent=True)
PROPER_FRACTION = Domain(0, 1, "[)", percent=True)
OPEN_FRACTION = Domain(0, 1, "()", percent=True)

_NAMES = {
    ANY: "zeta_potential",
    POSITIVE: """beta w grain_radius fine_radius coarse_radius narrow_radius wide_radius length
        pipe_radius pipe_length min_diameter max_diameter shape_factor scaling_constant constant
        cementation_exponent pore_throat_ratio viscosity density grain_density relative_permittivity
        transition_frequency brine_conductivity apparent_formation_factor conductance_ratio
        surface_charge slope pore_radius johnson_length throat_width exponent""",
    NOT_NEGATIVE: """permeability hydraulic_radius coordination_number sigma cec charge_density
        percolation_exponent angular_frequency debye_length surface_conductance length_scale
        throat_radius""",
    AT_LEAST_ONE: """asphericity fine_asphericity coarse_asphericity tortuosity tortuosity_squared
        path_dimension""",
    FRACTION: "fine_fraction wider_fraction critical_fraction",
    PROPER_FRACTION: """porosity percolation_porosity initial_porosity min_porosity max_porosity
        clay_fraction""",
    Domain(0, 1, "(]"): "aspect_ratio",
    Domain(0, 1, "(]", percent=True): "irreducible_saturation",
    Domain(0, inf, "(]"): "pore_length",
    Domain(1, inf, "[]"): "formation_factor",
    Domain(0, inf, "[]"): "calculated observed",
}
DOMAINS = {name: domain for domain, names in _NAMES.items() for name in names.split()}
