"""Each fitted model as an equation, with its numbers filled in and in the table's own units.

The tests evaluate every equation as it is printed, and hold it to the model.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from porperm._words import listed
from porperm.models import bernabe, korvin, petrophysics
from porperm.samples.ranking._algebra import Quantity, Term, above, call, complement, named, symbol
from porperm.samples.ranking._columns import CLAY_PER_CEC, ESTIMATES, own_needs
from porperm.samples.ranking._least_squares import parameter_values
from porperm.samples.ranking._loading import Origin
from porperm.samples.ranking._predictor import Fit
from porperm.units import MICROMETRE

_SYMBOLS = {
    "porosity": "phi",
    "grain_radius": "R",
    "hydraulic_radius": "r_H",
    "throat_radius": "r_t",
    "breakthrough_radius": "r_c",
    "pore_length": "l",
    "johnson_length": "Lambda",
    "formation_factor": "F",
    "cementation_exponent": "m",
    "coordination_number": "z",
    "aspect_ratio": "eps",
    "clay_fraction": "clay",
    "fine_fraction": "fines",
    "irreducible_saturation": "Swi",
}


def write_equation(
    fit: Fit, estimated: tuple[str, ...], origins: Mapping[str, Origin]
) -> tuple[str, str]:
    """The equation, with "; " before each definition that it uses, and what its symbols are."""
    model = fit.problem.model
    k = origins["permeability"]
    terms: dict[str, Quantity] = {}
    meanings = [f"k in {k.unit}"]
    for name in own_needs(model, estimated):
        origin, letter, what = origins[name], _SYMBOLS.get(name, name), name.replace("_", " ")
        if origin.diameter:
            letter, what = f"d{letter[1:]}", what.replace("radius", "diameter")
        terms[name] = origin.factor * symbol(letter)
        unit = " as a fraction" if origin.unit == "fraction" else f" in {origin.unit}"
        needless = not origin.unit or what.endswith(origin.unit)
        meanings.append(f"{letter} the {what}{unit * (not needless)}")
    for name in set(model.needs) & set(estimated):
        formula: Callable[..., Any] = _ESTIMATES.get(name, ESTIMATES[name].formula)
        terms[name] = formula(*(terms[source] for source in ESTIMATES[name].sources))
    values = parameter_values(model, fit.point)[0].tolist()
    given = {name: terms[name] for name in model.needs}
    given |= {p.name: value for p, value in zip(model.parameters, values, strict=True)}
    # A formula of plain arithmetic writes itself.
    written = _FORMS.get(model.name.removesuffix("_grains"), inspect.unwrap(model.formula))
    result = Term(1 / k.factor) * written(**given)
    return "; ".join([f"k = {result}", *reversed(result.where)]), listed(meanings)


def _kozeny_carman(
    porosity: Term,
    grain_radius: Quantity,
    percolation_porosity: float = 0,
    tortuosity_squared: float = 2,
) -> Quantity:
    flowing = above(porosity, percolation_porosity)
    return 0.1 * _sphere_radius(porosity, grain_radius, flowing) ** 2 * flowing / tortuosity_squared


def _sphere_radius(porosity: Term, grain_radius: Quantity, flowing: Quantity | None = None) -> Term:
    return 2 / 3 * grain_radius * (flowing or porosity) / complement(porosity)


def _rgpz(
    porosity: Term,
    grain_radius: Quantity,
    cementation_exponent: Quantity,
    percolation_porosity: float = 0,
    scaling_constant: float = 8 / 3,
) -> Quantity:
    m, flowing = cementation_exponent, above(porosity, percolation_porosity)
    return grain_radius**2 * flowing ** (3 * m) / (scaling_constant * m**2)


def _network_law(sigma: Quantity, eps: Quantity) -> tuple[Quantity, Quantity, Quantity, Quantity]:
    """β, γ, C_k and C_F of `bernabe.coefficients`."""
    rim = named("P", 3 + 3 * eps - (3 * eps**2 + 10 * eps + 3) ** 0.5)
    psi_k, psi_f = rim**4 / (8 * eps * (1 + eps**2)), rim**2 / (4 * eps)
    return (
        named("beta", 1.2343 + 0.93462 * sigma + 1.4755 * sigma**2),
        named("gamma", 1.2903 + 0.045527 * sigma + 0.82390 * sigma**2),
        named("C_k", psi_k * 10 ** (-1.1950 - 0.82190 * sigma - 2.0459 * sigma**2)),
        named("C_F", psi_f * 10 ** (-0.32894 - 0.23339 * sigma - 1.1423 * sigma**2)),
    )


def _kz(
    hydraulic_radius: Quantity,
    pore_length: Quantity,
    coordination_number: Quantity,
    sigma: Quantity,
    aspect_ratio: Quantity,
) -> Quantity:
    beta, _, c_k, _ = _network_law(sigma, aspect_ratio)
    excess = above(coordination_number, bernabe.CRITICAL_COORDINATION)
    return c_k * hydraulic_radius**4 / pore_length**2 * excess**beta


def _kf(
    hydraulic_radius: Term,
    pore_length: Term,
    formation_factor: Term,
    sigma: Quantity,
    aspect_ratio: Quantity,
) -> Quantity:
    beta, gamma, c_k, c_f = _network_law(sigma, aspect_ratio)
    slenderness = (hydraulic_radius / pore_length) ** 2
    excess = 1 / (c_f * slenderness * formation_factor)
    return c_k * slenderness * hydraulic_radius**2 * excess ** (beta / gamma)


def _cemented(
    porosity: Term,
    grain_radius: Quantity = 120e-6,
    sigma: Quantity = 0.75,
    percolation_porosity: float = 10 ** ((1.5 - 10.366) / 6.2455),
) -> Quantity:
    """With the transforms of `materials.fontainebleau`."""
    rising = named("x", call("min", porosity, 94.705 / (2 * 104.94)))
    radius = named("r_H", 9.528 + 94.705 * rising - 104.94 * rising**2) * MICROMETRE
    length = 73.284 * porosity**-0.39752 * MICROMETRE
    z = named("z", 1.5 + 6.2455 * call("log10", porosity / percolation_porosity))
    eps = named("eps", call("min", call("max", 1.6875 * porosity - 0.0375, 0.03), 1))
    return _kz(radius, length, z, sigma, eps) * (grain_radius / 120e-6) ** 2


def _sintered(porosity: Term, grain_radius: float) -> Term:
    """Its hydraulic radius is an integral, so it is written as a call of `porperm.models`."""
    return call("bernabe.permeability", call("*materials.sintered_beads", porosity, grain_radius))


def _mixture(
    porosity: Term, fine_fraction: Term, fine_radius: float, size_ratio: float
) -> Quantity:
    """As `materials.binary_mixture`, under its second assumption."""
    surface = 1 / size_ratio + (1 - 1 / size_ratio) * fine_fraction
    z = named("z", 1.754 + 7.889 * fine_fraction - 3.620 * fine_fraction**2)
    return _kz(_sphere_radius(porosity, fine_radius) / surface, 1.2 * fine_radius, z, 0.45, 1.0)


def _korvin(
    porosity: Term,
    clay_fraction: Term,
    grain_radius: Quantity,
    coordination_number: Quantity,
    percolation_exponent: float,
) -> Quantity:
    p = named("p", porosity / (porosity + complement(porosity) * clay_fraction))
    p_c = 1.5 / coordination_number
    radius = porosity * grain_radius / (3 * complement(porosity) * complement(clay_fraction))
    # The least exponent keeps k at 0 under the threshold, where 0^0 would be 1.
    connected = (above(p, p_c) / (1 - p_c)) ** max(percolation_exponent, 1e-4)
    return radius**2 / p * porosity * connected / 32


def _goode_sen(
    porosity: Term, cec: Term, surface_charge: float, cementation_exponent: Quantity
) -> Quantity:
    charge = float(korvin.charge_density(0.5, 1.0)) * cec * complement(porosity) / porosity
    return 0.5 * porosity**cementation_exponent * (surface_charge / charge) ** 2


def _from_length(formation_factor: Term, scaling_constant: float, **length: Term) -> Quantity:
    (size,) = length.values()
    return size**2 / (scaling_constant * formation_factor)


def _katz_thompson_archie(archie_exponent: float, **rest: Quantity) -> Quantity:
    formula = inspect.unwrap(petrophysics.katz_thompson_permeability)
    return formula(cementation_exponent=archie_exponent, **rest)


_FORMS: dict[str, Callable[..., Quantity]] = {
    "kozeny_carman": _kozeny_carman,
    "kozeny_carman_threshold": _kozeny_carman,
    "rgpz": _rgpz,
    "bernabe_fontainebleau": _cemented,
    "bernabe_cemented": _cemented,
    "bernabe_sintered": _sintered,
    "bernabe_kz": _kz,
    "bernabe_kf": _kf,
    "bernabe_mixture": _mixture,
    "channel_f": _from_length,
    "ssj": _from_length,
    "katz_thompson": _from_length,
    "katz_thompson_archie": _katz_thompson_archie,
    "korvin": _korvin,
    "goode_sen": _goode_sen,
}
_ESTIMATES: dict[str, Callable[..., Quantity]] = {
    "hydraulic_radius": _sphere_radius,
    "cementation_exponent": lambda phi, f: named("m", -call("log10", f) / call("log10", phi)),
    "formation_factor": lambda phi, m: named("F", 1 / phi**m),
    "clay_fraction": lambda cec: CLAY_PER_CEC * cec,
}
