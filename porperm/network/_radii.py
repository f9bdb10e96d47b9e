"""Distributions of pipe radii at a fixed hydraulic radius (Bernabé et al. 2010, Table 1)."""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq

from porperm._checks import length
from porperm._types import FloatArray

# Uniform radii reach zero at 1/sqrt(3). Log-uniform radii have no such bound, but at 2 they span
# a factor of 22,000, and their conductances more than the 16 digits of a double.
SIGMA_LIMITS = {"loguniform": 2.0, "uniform": 1 / math.sqrt(3)}


def radius_limits(
    sigma: float, hydraulic_radius: float = 40e-6, *, distribution: str = "loguniform"
) -> tuple[float, float]:
    """The smallest and largest radius, in m, that give a width and a hydraulic radius.

    Parameters
    ----------
    sigma : standard deviation of the radius over its mean; at most 2, or 0.577 if uniform
    hydraulic_radius : m; the mean of r² over the mean of r
    distribution : "loguniform" or "uniform"

    Examples
    --------
    >>> print(*(f"{r * 1e6:.3f}" for r in radius_limits(0.55)))
    9.843 70.157
    """
    if distribution not in SIGMA_LIMITS:
        raise ValueError(f"distribution must be 'loguniform' or 'uniform', not {distribution!r}")
    if not 0 <= sigma <= SIGMA_LIMITS[distribution]:
        raise ValueError(
            f"sigma must be between 0 and {SIGMA_LIMITS[distribution]:.4g} for {distribution} "
            f"radii, not {sigma}"
        )
    length("hydraulic_radius", hydraulic_radius)
    if distribution == "uniform":
        mean = hydraulic_radius / (1 + sigma**2)
        return mean * max(1 - math.sqrt(3) * sigma, 0), mean * (1 + math.sqrt(3) * sigma)
    ratio = math.exp(2 * _half_log_ratio(float(sigma)))
    return 2 * hydraulic_radius / (1 + ratio), 2 * hydraulic_radius / (1 + 1 / ratio)


def radius_quantiles(
    fractions: FloatArray, sigma: float, hydraulic_radius: float, distribution: str
) -> FloatArray:
    """The radii below which the given fractions of the pipes lie."""
    low, high = radius_limits(sigma, hydraulic_radius, distribution=distribution)
    if distribution == "uniform":
        return low + (high - low) * fractions
    return low * np.exp(math.log(high / low) * fractions)


@cache
def _half_log_ratio(sigma: float) -> float:
    """Solve 1 + sigma² = x / tanh(x) for x = ln(r_max / r_min) / 2."""
    if sigma < 1e-4:  # the first term of the series, where the root would be lost in rounding
        return math.sqrt(3) * sigma
    return brentq(lambda x: x / math.tanh(x) - 1 - sigma**2, sigma, 2 + sigma**2, xtol=1e-15)
