"""Each fitted model as an equation, with its numbers filled in and in the table's own units.

The tests evaluate every equation as it is printed, and hold it to the model.
"""

from collections.abc import Mapping
from typing import Any

from porperm._words import listed
from porperm.samples.ranking._algebra import LETTERS, Term, call, symbol
from porperm.samples.ranking._columns import ESTIMATES, own_needs
from porperm.samples.ranking._least_squares import parameter_values
from porperm.samples.ranking._loading import Origin
from porperm.samples.ranking._predictor import Fit


def write_equation(
    fit: Fit, estimated: tuple[str, ...], origins: Mapping[str, Origin]
) -> tuple[str, str]:
    """The equation, with "; " before each definition that it uses, and what its symbols are."""
    model = fit.problem.model
    k = origins["permeability"]
    terms: dict[str, Any] = {}
    meanings = [f"k in {k.unit}"]
    for name in own_needs(model, estimated):
        origin, letter, what = origins[name], LETTERS.get(name, name), name.replace("_", " ")
        if origin.diameter:
            letter, what = f"d{letter[1:]}", what.replace("radius", "diameter")
        terms[name] = origin.factor * symbol(letter)
        unit = " as a fraction" if origin.unit == "fraction" else f" in {origin.unit}"
        needless = not origin.unit or what.endswith(origin.unit)
        meanings.append(f"{letter} the {what}{unit * (not needless)}")
    for name in set(model.needs) & set(estimated):
        sources, formula, _ = ESTIMATES[name]
        terms[name] = formula(*(terms[source] for source in sources))
    values = parameter_values(model, fit.point)[0].tolist()
    given = {name: terms[name] for name in model.needs}
    given |= {p.name: value for p, value in zip(model.parameters, values, strict=True)}
    write = _sintered if model.name == "bernabe_sintered" else model.formula
    result = Term(1 / k.factor) * write(**given)
    return "; ".join([f"k = {result}", *reversed(result.where)]), listed(meanings)


def _sintered(porosity: Term, grain_radius: float) -> Term:
    """Its hydraulic radius is an integral, so it is written as a call of `porperm.models`."""
    return call("bernabe.permeability", call("*materials.sintered_beads", porosity, grain_radius))
