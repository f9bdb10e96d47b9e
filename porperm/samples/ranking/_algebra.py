"""NumPy's arithmetic on symbols, so that a model's own formula writes itself out.

Numbers and units are multiplied out, and a formula's guards against 0 and infinity drop away.

>>> porosity = 0.01 * symbol("phi")  # a column in percent
>>> print(5e4 * np.maximum(porosity - 0.03, 0) ** 3 / (1 - porosity))
5 * max(phi - 3, 0)^3 / (100 - phi)
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from porperm.models.checks import Symbol
from porperm.samples.ranking._wording import rounded

# The letter of each column, and of each result of an equation that is defined apart.
LETTERS = {
    "porosity": "phi",
    "grain_radius": "R",
    "hydraulic_radius": "r_H",
    "throat_radius": "r_t",
    "breakthrough_radius": "r_c",
    "pore_length": "l",
    "johnson_length": "Lambda",
    "formation_factor": "F",
    "archie_formation_factor": "F",
    "cementation_exponent": "m",
    "coordination_number": "z",
    "aspect_ratio": "eps",
    "clay_fraction": "clay",
    "fine_fraction": "fines",
    "irreducible_saturation": "Swi",
    "open_fraction": "p",
    "c": "C",
    "c_k": "C_k",
    "c_f": "C_F",
} | {name: name for name in ("alpha", "beta", "gamma", "psi_k", "psi_f")}


@dataclass(frozen=True, eq=False)
class Term(Symbol):
    """A coefficient times powers of pieces of text. `where` defines the names that they use."""

    coefficient: float
    powers: tuple[tuple[str, float], ...] = ()
    where: tuple[str, ...] = ()

    def __array_ufunc__(self, ufunc: np.ufunc, _method: Any, *values: Any, **_: Any) -> Any:
        return _OPERATIONS[ufunc.__name__](*map(_term, values))

    def __array_function__(self, function: Any, _types: Any, values: Any, _: Any) -> Any:
        return _OPERATIONS[function.__name__](*map(_term, values))

    def named(self, name: str) -> Term:
        if not (letter := LETTERS.get(name)):
            return self
        return Term(1.0, ((letter, 1),), (*self.where, f"{letter} = {self.written(5)}"))

    def __str__(self) -> str:
        return self.written(4)

    def written(self, digits: int) -> str:
        """The term as text, with no brackets around the whole."""
        text = self.product(digits)
        return text[1:-1] if _is_bracketed(text) else text

    def product(self, digits: int) -> str:
        def raised(base: str, power: float) -> str:
            return base if rounded(power, 4) == "1" else f"{_atom(base)}^{rounded(power, 4)}"

        above = [raised(base, power) for base, power in self.powers if power > 0]
        below = [raised(base, -power) for base, power in self.powers if power < 0]
        number = rounded(self.coefficient, digits)
        return " / ".join([" * ".join([number] * (number != "1" or not above) + above), *below])


def symbol(text: str, *parts: Term) -> Term:
    """A name that stands for a column, or a piece of text that is made of these parts."""
    return Term(1.0, ((text, 1),), _definitions(*parts))


def call(function: str, *values: Term | float) -> Term:
    """A function of terms and numbers."""
    terms = [_term(value) for value in values]
    return symbol(f"{function}({', '.join(term.written(5) for term in terms)})", *terms)


def _term(value: Any) -> Term:
    value = np.asarray(value).item()
    return value if isinstance(value, Term) else Term(value)


def _definitions(*terms: Term) -> tuple[str, ...]:
    return tuple(dict.fromkeys(line for term in terms for line in term.where))


def _is_bracketed(text: str) -> bool:
    """Whether one pair of brackets holds all of the text."""
    depth = 0
    for character in text[:-1]:
        depth += (character == "(") - (character == ")")
        if not depth:
            return False
    return text.startswith("(")


def _atom(text: str) -> str:
    rest = re.sub(r"^[\w.]+", "", text)
    return text if not rest or _is_bracketed(rest) else f"({text})"


def _multiply(a: Term, b: Term) -> Term:
    powers = dict(a.powers)
    for base, power in b.powers:
        powers[base] = powers.get(base, 0) + power
    kept = tuple((base, power) for base, power in powers.items() if power)
    return Term(a.coefficient * b.coefficient, kept, _definitions(a, b))


def _power(a: Term, b: Term) -> Term:
    if b.powers:
        return symbol(f"{_atom(a.product(4))}^{_atom(b.product(4))}", a, b)
    powers = tuple((base, own * b.coefficient) for base, own in a.powers)
    return Term(a.coefficient**b.coefficient, powers, a.where)


def _add(a: Term, b: Term) -> Term:
    sign, size = ("-", -b) if b.coefficient < 0 else ("+", b)
    return symbol(f"({a.written(5)} {sign} {size.product(5)})", a, b) if b.coefficient else a


def _subtract(a: Term, b: Term) -> Term:
    """Between a column and a number, in the column's own unit: 100 − phi for one in percent."""
    is_plain = [power for _, power in a.powers + b.powers] == [1]
    unit = (a if a.powers else b).coefficient if is_plain else 1
    return unit * (a / unit + -b / unit)


def _maximum(a: Term, b: Term) -> Term:
    if b.coefficient or a.coefficient <= 0:
        return call("max", a, b)
    is_column = not a.where and "(" not in a.product(4)  # which is never negative
    return a if is_column else a.coefficient * call("max", a / a.coefficient, 0)


def _where(test: Term, a: Term, b: Term) -> Term:
    if not test.powers:
        return a if test.coefficient else b
    return a if np.isnan(b.coefficient) else call("if", test, a, b)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": _add,
    "subtract": _subtract,
    "multiply": _multiply,
    "power": _power,
    "maximum": _maximum,
    "where": _where,
    "divide": lambda a, b: a * b**-1,
    "negative": lambda a: a * -1,
    "sqrt": lambda a: a**0.5,
    "log": lambda a: call("ln", a),
    "log10": lambda a: call("log10", a),
    "minimum": lambda a, b: call("min", a, b),
    "clip": lambda a, low, high: np.minimum(np.maximum(a, low), high),
    "greater": lambda a, b: symbol(f"{a.written(5)} > {b.written(5)}", a, b),
    "less_equal": lambda a, b: symbol(f"{a.written(5)} <= {b.written(5)}", a, b),
    "equal": lambda a, b: False,
    "isinf": lambda a: False,
}
