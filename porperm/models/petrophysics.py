"""The rules of core analysis: k from a throat size or from irreducible water, and flow units.

None is from the five papers. They are the rivals that `porperm.compare` ranks beside them. Most
were published for mD, µm and percent; here they take and give SI units and fractions.

- Amaefule et al. (1993), SPE 26436
- Coates, Xiao & Prammer (1999), NMR Logging: Principles and Applications
- Katz & Thompson (1986), as given by Walker & Glover (2010, eq. 4 and Table 1)
- Timur (1968), The Log Analyst 9(4), 8-17
- Winland, as published by Kolodzie (1980), SPE 9382
"""

from porperm.models.checks import OPEN_FRACTION, Result, Values, equation
from porperm.units import MICROMETRE, MILLIDARCY

__all__ = [
    "coates_permeability",
    "flow_zone_indicator",
    "katz_thompson_permeability",
    "reservoir_quality_index",
    "timur_permeability",
    "winland_radius",
]


@equation(porosity=OPEN_FRACTION)
def winland_radius(porosity: Values, permeability: Values) -> Result:
    """Winland's estimate of R35, the throat radius at 35 % mercury saturation, in m.

    log R35 = 0.732 + 0.588 log k − 0.864 log φ, in µm, mD and percent. It is computed from k, so
    it cannot serve to predict k.

    Examples
    --------
    >>> print(f"{winland_radius(0.15, 10 * MILLIDARCY) / MICROMETRE:.3f}")
    2.013
    """
    return MICROMETRE * 10**0.732 * (permeability / MILLIDARCY) ** 0.588 / (100 * porosity) ** 0.864


@equation()
def katz_thompson_permeability(
    porosity: Values,
    throat_radius: Values,
    cementation_exponent: Values,
    *,
    scaling_constant: Values = 56.5,
) -> Result:
    """Katz and Thompson's k = r²/(cF) with Archie's F = φ^−m, in m².

    Parameters
    ----------
    throat_radius : m, at which mercury first spans the sample
    scaling_constant : c for a radius; their 226 for a diameter is 56.5

    Examples
    --------
    >>> print(f"{katz_thompson_permeability(0.2, 10e-6, 2):.3g}")
    7.08e-14
    """
    return throat_radius**2 * porosity**cementation_exponent / scaling_constant


@equation()
def timur_permeability(
    porosity: Values, irreducible_saturation: Values, *, constant: Values = 0.136
) -> Result:
    """Timur's k for sandstones, in m²: k = 0.136 φ^4.4/S_wi², in mD and percent.

    Parameters
    ----------
    irreducible_saturation : fraction of the pores, in (0, 1]
    constant : in the published units

    Examples
    --------
    >>> print(f"{timur_permeability(0.2, 0.25) / MILLIDARCY:.0f}")
    115
    """
    return MILLIDARCY * constant * (100 * porosity) ** 4.4 / (100 * irreducible_saturation) ** 2


@equation()
def coates_permeability(
    porosity: Values, irreducible_saturation: Values, *, constant: Values = 10.0
) -> Result:
    """Coates's free-fluid k, in m²: k = (φ/C)⁴((1 − S_wi)/S_wi)², in mD with φ in percent.

    Parameters
    ----------
    irreducible_saturation : fraction of the pores, in (0, 1]; at 1, k is 0
    constant : C, in the published units

    Examples
    --------
    >>> print(f"{coates_permeability(0.2, 0.25) / MILLIDARCY:.0f}")
    144
    """
    free_over_bound = (1 - irreducible_saturation) / irreducible_saturation
    return MILLIDARCY * (100 * porosity / constant) ** 4 * free_over_bound**2


@equation(porosity=OPEN_FRACTION)
def reservoir_quality_index(porosity: Values, permeability: Values) -> Result:
    """RQI = √(k/φ), in m (Amaefule et al.): their 0.0314√(k/φ), in µm for k in mD.

    Examples
    --------
    >>> print(f"{reservoir_quality_index(0.25, 100 * MILLIDARCY) / MICROMETRE:.3f}")
    0.628
    """
    return (permeability / porosity) ** 0.5


@equation(porosity=OPEN_FRACTION)
def flow_zone_indicator(porosity: Values, permeability: Values) -> Result:
    """FZI = RQI·(1 − φ)/φ, in m (Amaefule et al.). It is constant along a Kozeny-Carman curve.

    Examples
    --------
    >>> print(f"{flow_zone_indicator(0.25, 100 * MILLIDARCY) / MICROMETRE:.3f}")
    1.885
    """
    return reservoir_quality_index(porosity, permeability) * (1 - porosity) / porosity
