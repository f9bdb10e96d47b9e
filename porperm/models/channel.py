"""The equivalent channel (Kozeny-Carman) and Archie's law, as in Bernabé et al. (2016, §1, §3).

The hydraulic radius is 2V/A. The shape factor D is 1/8 for round pipes and 1/12 for slits; the
defaults D = 0.1 and τ² = 2 are the paper's. The model has no threshold and ignores connectivity:
it holds for loose grains, and overestimates k in cemented rock.
"""

import numpy as np

from porperm.models.checks import OPEN_FRACTION, Result, Values, equation, require, warn_outside

__all__ = [
    "apparent_formation_factor",
    "archie_formation_factor",
    "archie_porosity",
    "cementation_exponent",
    "corrected_formation_factor",
    "electrical_tortuosity_squared",
    "formation_factor",
    "hydraulic_tortuosity_squared",
    "kozeny_carman",
    "permeability",
    "permeability_from_formation_factor",
]


@equation()
def permeability(
    porosity: Values,
    hydraulic_radius: Values,
    *,
    shape_factor: Values = 0.1,
    tortuosity_squared: Values = 2.0,
) -> Result:
    """k = Dφr_H²/τ², in m² (eq. 1), for porosity in [0, 1) and r_H in m.

    Examples
    --------
    >>> print(f"{permeability(0.39, 42.6e-6):.3g}")
    3.54e-11
    """
    return shape_factor * porosity * hydraulic_radius**2 / tortuosity_squared


@equation()
def kozeny_carman(
    porosity: Values,
    grain_radius: Values,
    *,
    percolation_porosity: Values = 0.0,
    shape_factor: Values = 0.1,
    tortuosity_squared: Values = 2.0,
) -> Result:
    """k of a pack of spheres, in m² (eqs. 1 and 8): d²φ³/(180(1 − φ)²) with the defaults.

    Parameters
    ----------
    porosity : fraction, in [0, 1)
    grain_radius : m
    percolation_porosity : fraction that carries no flow (Walker & Glover 2010, eq. 9); k is 0
        at and below it

    Examples
    --------
    >>> print(f"{kozeny_carman(0.39, 100e-6):.3g}")
    3.54e-11
    """
    flowing = np.maximum(porosity - percolation_porosity, 0)
    radius = 2 * flowing * grain_radius / (3 * (1 - porosity))
    return shape_factor * flowing * radius**2 / tortuosity_squared


@equation()
def formation_factor(porosity: Values, *, tortuosity_squared: Values = 2.0) -> Result:
    """F = τ²/φ (eq. 2), for porosity in [0, 1).

    Examples
    --------
    >>> print(f"{formation_factor(0.39):.3g}")
    5.13
    """
    return tortuosity_squared / porosity


@equation()
def permeability_from_formation_factor(
    hydraulic_radius: Values, formation_factor: Values, *, shape_factor: Values = 0.1
) -> Result:
    """k = Dr_H²/F, in m² (eq. 3), for r_H in m and F of at least 1.

    Examples
    --------
    >>> print(f"{permeability_from_formation_factor(40e-6, 5):.3g}")
    3.2e-11
    """
    return shape_factor * hydraulic_radius**2 / formation_factor


@equation()
def hydraulic_tortuosity_squared(
    porosity: Values, hydraulic_radius: Values, permeability: Values, *, shape_factor: Values = 0.1
) -> Result:
    """τ_h² = Dφr_H²/k (eq. 1, §3), for r_H in m and k in m². It is infinite where k is 0.

    Examples
    --------
    >>> print(f"{hydraulic_tortuosity_squared(0.4, 40e-6, 3.2e-11):.3g}")
    2
    """
    ratio = shape_factor * porosity * hydraulic_radius**2 / permeability
    return np.where(permeability == 0, np.inf, ratio)


@equation()
def electrical_tortuosity_squared(porosity: Values, formation_factor: Values) -> Result:
    """τ_e² = φF (eq. 2, §3), for porosity in [0, 1) and F of at least 1.

    Examples
    --------
    >>> electrical_tortuosity_squared(0.25, 12)
    3.0
    """
    return np.where(np.isinf(formation_factor), np.inf, porosity * formation_factor)


@equation()
def archie_formation_factor(porosity: Values, cementation_exponent: Values) -> Result:
    """Archie's law F = φ^−m (§1), for porosity in [0, 1). Most rocks have m from 1 to 4.

    Examples
    --------
    >>> archie_formation_factor(0.25, 2)
    16.0
    """
    warn_outside("cementation_exponent", cementation_exponent, 1, 4, "most soils and rocks")
    return porosity**-cementation_exponent


@equation(porosity=OPEN_FRACTION)
def cementation_exponent(porosity: Values, formation_factor: Values) -> Result:
    """Archie's law (§1) solved for m = −ln F/ln φ, for porosity in (0, 1) and F of at least 1.

    Examples
    --------
    >>> cementation_exponent(0.25, 16)
    2.0
    """
    return -np.log(formation_factor) / np.log(porosity)


@equation()
def archie_porosity(formation_factor: Values, cementation_exponent: Values) -> Result:
    """Archie's law (§1) solved for φ = F^(−1/m), for F of at least 1.

    Examples
    --------
    >>> archie_porosity(16, 2)
    0.25
    """
    return formation_factor ** (-1 / cementation_exponent)


def _bulk_share(radius: Values, surface_conductance: Values, brine_conductivity: Values) -> Result:
    surface = 2 * surface_conductance / (radius * brine_conductivity)
    require(surface < 1, "2Σ/(r_H·σ) is {}: eq. 7 needs it to be well under 1", surface)
    warn_outside("2Σ/(r_H·σ)", surface, 0, 0.2, "a first-order correction")
    return 1 - surface


@equation()
def apparent_formation_factor(
    formation_factor: Values,
    hydraulic_radius: Values,
    surface_conductance: Values,
    brine_conductivity: Values,
) -> Result:
    """F* = F(1 − 2Σ/(r_H·σ)), as measured with surface conduction (eq. 7).

    The correction is of first order: it warns above 0.2, where the neglected term is 4 %.

    Parameters
    ----------
    hydraulic_radius : m
    surface_conductance : S
    brine_conductivity : S/m

    Examples
    --------
    >>> print(f"{apparent_formation_factor(20, 1e-6, 5e-9, 0.1):.3g}")
    18
    """
    return formation_factor * _bulk_share(hydraulic_radius, surface_conductance, brine_conductivity)


@equation()
def corrected_formation_factor(
    apparent_formation_factor: Values,
    hydraulic_radius: Values,
    surface_conductance: Values,
    brine_conductivity: Values,
) -> Result:
    """The true F from an apparent one (eq. 7). Units and range as `apparent_formation_factor`.

    Examples
    --------
    >>> print(f"{corrected_formation_factor(18, 1e-6, 5e-9, 0.1):.3g}")
    20
    """
    share = _bulk_share(hydraulic_radius, surface_conductance, brine_conductivity)
    return apparent_formation_factor / share
