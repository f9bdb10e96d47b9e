"""The connectivity model of Bernabé et al. (2010, 2011, 2016).

k and 1/F are power laws of z − 1.5, fitted on three-dimensional pipe networks with σ from 0.05
to 1.05 and z from 1.9 to 12. The arguments are the same throughout:

- `hydraulic_radius`: m, r_H = 2V/A of the pore space
- `pore_length`: m, the mean distance l between nodes
- `coordination_number`: z, the mean number of pipes at a node
- `sigma`: σ, the standard deviation of the pore radii over their mean
- `aspect_ratio`: ε, the short axis of a pore's cross-section over the long one, in (0, 1]

Their order is that of `materials.Microstructure`, so `permeability(*fontainebleau(0.1))` works.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from porperm.models.checks import Result, Values, equation, warn_outside
from porperm.models.misfit import sample_misfit

__all__ = [
    "CRITICAL_COORDINATION",
    "Coefficients",
    "Joint",
    "ShapeFactors",
    "cementation_exponent",
    "coefficients",
    "coordination_from_formation_factor",
    "coordination_from_permeability",
    "formation_factor",
    "joint_misfit",
    "joint_prediction",
    "permeability",
    "permeability_2010",
    "permeability_from_formation_factor",
    "shape_factors",
]

CRITICAL_COORDINATION = 1.5
"""The percolation threshold z_c of three-dimensional networks."""

_SOURCE = "the network simulations"


class ShapeFactors(NamedTuple):
    """Conductances of an elliptic pipe over those of a round one of equal hydraulic radius."""

    psi_k: Result
    psi_f: Result


class Coefficients(NamedTuple):
    """Exponents and prefactors of the kF (alpha, c), kz (beta, c_k) and Fz (gamma, c_f) laws."""

    alpha: Result
    beta: Result
    gamma: Result
    c_k: Result
    c_f: Result
    c: Result


class Joint(NamedTuple):
    """One value for each of the kz, Fz and kF equations."""

    kz: Result
    fz: Result
    kf: Result


@equation()
def shape_factors(aspect_ratio: Values) -> ShapeFactors:
    """Hydraulic and electrical factors ψ_k and ψ_F (2011, eqs. 5 and 8), for ε in (0, 1].

    Examples
    --------
    >>> print("{:.4f} {:.4f}".format(*shape_factors(0.3)))
    1.4518 1.6240
    """
    e = aspect_ratio
    perimeter = 3 * (1 + e) - np.sqrt(3 * e**2 + 10 * e + 3)  # Ramanujan's, over π·a
    return ShapeFactors(perimeter**4 / (8 * e * (1 + e**2)), perimeter**2 / (4 * e))


@equation()
def coefficients(sigma: Values, aspect_ratio: Values = 1.0) -> Coefficients:
    """Exponents and prefactors (2011, eqs. A1-A6), for σ from 0.05 to 1.05.

    Examples
    --------
    >>> print(f"{coefficients(0.45).beta:.3f} {coefficients(0.45).c_k:.4f}")
    1.954 0.0105
    """
    warn_outside("sigma", sigma, 0.05, 1.05, _SOURCE)
    psi_k, psi_f = shape_factors(aspect_ratio)
    beta = 1.2343 + 0.93462 * sigma + 1.4755 * sigma**2
    gamma = 1.2903 + 0.045527 * sigma + 0.82390 * sigma**2
    c_k = psi_k * 10 ** -(1.1950 + 0.82190 * sigma + 2.0459 * sigma**2)
    c_f = psi_f * 10 ** -(0.32894 + 0.23339 * sigma + 1.1423 * sigma**2)
    alpha = beta / gamma
    return Coefficients(alpha, beta, gamma, c_k, c_f, c_k * c_f**-alpha)


def _excess(z: Values) -> Result:
    """z − z_c, which is 0 below the threshold."""
    flows = z > CRITICAL_COORDINATION
    warn_outside("coordination_number", np.where(flows, z, np.nan), 1.9, 12, _SOURCE)
    return np.maximum(z - CRITICAL_COORDINATION, 0)


@equation()
def permeability_2010(
    hydraulic_radius: Values,
    pore_length: Values,
    coordination_number: Values,
    *,
    beta: Values,
    w: Values,
) -> Result:
    """k = w(π/8)(r_H/l)²(z − 1.5)^β r_H², in m² (2010, eq. 4), for z from 1.9 to 12.

    Parameters
    ----------
    hydraulic_radius, pore_length : m
    beta, w : the exponent and prefactor at the rock's σ; 2.01 and 0.0366 for Fontainebleau

    Examples
    --------
    >>> print(f"{permeability_2010(40e-6, 300e-6, 4, beta=2.01, w=0.0366):.3g}")
    2.58e-12
    """
    scale = np.pi / 8 * hydraulic_radius**4 / pore_length**2
    return w * scale * _excess(coordination_number) ** beta


@equation()
def permeability(
    hydraulic_radius: Values,
    pore_length: Values,
    coordination_number: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """The kz equation k = C_k(r_H/l)²(z − 1.5)^β r_H², in m² (2011, eq. 11; 2016, eq. 4).

    Lengths are in m. Fitted for z from 1.9 to 12; k is 0 at and below z = 1.5.

    Examples
    --------
    >>> print(f"{permeability(42.6e-6, 130e-6, 6, 0.45):.3g}")
    3.86e-11
    """
    law = coefficients(sigma, aspect_ratio)
    scale = hydraulic_radius**4 / pore_length**2
    return law.c_k * scale * _excess(coordination_number) ** law.beta


@equation()
def formation_factor(
    hydraulic_radius: Values,
    pore_length: Values,
    coordination_number: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """F from the Fz equation 1/F = C_F(r_H/l)²(z − 1.5)^γ (2011, eq. 12; 2016, eq. 5).

    Lengths are in m. Fitted for z from 1.9 to 12; F is infinite at and below z = 1.5.

    Examples
    --------
    >>> print(f"{formation_factor(42.6e-6, 130e-6, 6, 0.45):.3g}")
    4.67
    """
    law = coefficients(sigma, aspect_ratio)
    slenderness = (hydraulic_radius / pore_length) ** 2
    return 1 / (law.c_f * slenderness * _excess(coordination_number) ** law.gamma)


@equation()
def permeability_from_formation_factor(
    hydraulic_radius: Values,
    pore_length: Values,
    formation_factor: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """The kF equation k = C(r_H/l)^(2 − 2α) F^−α r_H², in m² (2011, eq. 13; 2016, eq. 6).

    Lengths are in m, and F is at least 1. Fitted for σ from 0.05 to 1.05.

    Examples
    --------
    >>> print(f"{permeability_from_formation_factor(42.6e-6, 130e-6, 4.67, 0.45):.3g}")
    3.86e-11
    """
    law = coefficients(sigma, aspect_ratio)
    slenderness = (hydraulic_radius / pore_length) ** 2
    k = law.c * slenderness ** (1 - law.alpha) * formation_factor**-law.alpha * hydraulic_radius**2
    return np.where((hydraulic_radius == 0) | np.isinf(formation_factor), 0.0, k)


def joint_prediction(rock: Sequence[Values], measured_formation_factor: Values) -> Joint:
    """k from z, F from z, and k from the measured F (2011, eqs. 11-13); k is in m².

    Parameters
    ----------
    rock : r_H, l, z, σ and ε, as in `materials.Microstructure`

    Examples
    --------
    >>> print("{:.3g} {:.3g} {:.3g}".format(*joint_prediction((42.6e-6, 130e-6, 6, 0.45, 1), 4.1)))
    3.86e-11 4.67 4.58e-11
    """
    radius, length, _, sigma, aspect_ratio = rock
    from_f = permeability_from_formation_factor(
        radius, length, measured_formation_factor, sigma, aspect_ratio
    )
    return Joint(permeability(*rock), formation_factor(*rock), from_f)


def joint_misfit(
    rock: Sequence[Values], measured_permeability: Values, measured_formation_factor: Values
) -> Joint:
    """The factor, at least 1, by which each equation misses each sample (2011, §4).

    `rock` is as in `joint_prediction`, and k is in m². The paper averages them geometrically.

    Examples
    --------
    >>> rock = 42.6e-6, 130e-6, 6, 0.45, 1
    >>> print("{:.2f} {:.2f} {:.2f}".format(*joint_misfit(rock, 2e-11, 4.1)))
    1.93 1.14 2.29
    """
    measured = measured_permeability, measured_formation_factor, measured_permeability
    return Joint(*map(sample_misfit, joint_prediction(rock, measured_formation_factor), measured))


@equation()
def coordination_from_formation_factor(
    hydraulic_radius: Values,
    pore_length: Values,
    formation_factor: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """z from the Fz equation (2011, eq. 12), to be trusted from 1.9 to 12.

    Lengths are in m. An infinite F gives 1.5, which is then an upper limit.

    Examples
    --------
    >>> print(f"{coordination_from_formation_factor(42.6e-6, 130e-6, 4.67, 0.45):.2f}")
    6.00
    """
    law = coefficients(sigma, aspect_ratio)
    reduced = (pore_length / hydraulic_radius) ** 2 / (law.c_f * formation_factor)
    return _coordination(np.where(np.isinf(formation_factor), 0.0, reduced), law.gamma)


@equation()
def coordination_from_permeability(
    hydraulic_radius: Values,
    pore_length: Values,
    permeability: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """z from the kz equation (2011, eq. 11), to be trusted from 1.9 to 12.

    Lengths are in m and k is in m². k = 0 gives 1.5, which is then an upper limit.

    Examples
    --------
    >>> print(f"{coordination_from_permeability(42.6e-6, 130e-6, 3.86e-11, 0.45):.2f}")
    6.00
    """
    law = coefficients(sigma, aspect_ratio)
    reduced = permeability * pore_length**2 / (law.c_k * hydraulic_radius**4)
    return _coordination(np.where(permeability == 0, 0.0, reduced), law.beta)


def _coordination(reduced: Values, exponent: Values) -> Result:
    return CRITICAL_COORDINATION + _excess(CRITICAL_COORDINATION + reduced ** (1 / exponent))


@equation()
def cementation_exponent(
    porosity: Values,
    hydraulic_radius: Values,
    pore_length: Values,
    coordination_number: Values,
    sigma: Values,
    aspect_ratio: Values = 1.0,
) -> Result:
    """Archie's m that the Fz equation implies (2011, eq. 16), for z from 1.9 to 12.

    Porosity is a fraction and lengths are in m. m is infinite at and below z = 1.5.

    Examples
    --------
    >>> print(f"{cementation_exponent(0.39, 42.6e-6, 130e-6, 6, 0.45):.2f}")
    1.64
    """
    f = formation_factor(hydraulic_radius, pore_length, coordination_number, sigma, aspect_ratio)
    return np.where(np.isinf(f), np.inf, -np.log(f) / np.log(porosity))
