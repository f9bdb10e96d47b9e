"""What all equations share: checked input, missing values, and Series in, Series out."""

import functools
import inspect
import sys
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, cast

import numpy as np

from porperm._types import FloatArray
from porperm.models.checks._domains import DOMAINS, Domain

if TYPE_CHECKING:
    import pandas as pd


class _Column(Protocol):
    def __array__(self) -> np.ndarray: ...


Values: TypeAlias = float | Sequence[float] | _Column
"""A number, a list, an array or a pandas Series. Inside an equation it is an array of floats."""

Result: TypeAlias = "float | FloatArray | pd.Series"
"""A number for numbers, an array for arrays, and a Series for Series."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


class RangeWarning(UserWarning):
    """An input is possible, but outside the range on which the equation was fitted."""


class Symbol(np.lib.mixins.NDArrayOperatorsMixin, ABC):
    """Stands for a column while a formula is written out as text. It passes every check."""

    @abstractmethod
    def named(self, name: str) -> "Symbol":
        """The same, as the result of the equation, or the field of one, with this name."""


def equation(**own_domains: Domain) -> Callable[[_Function], _Function]:
    """Make a formula on float arrays into a public equation.

    Arguments named in `DOMAINS` (or in `own_domains`) are checked and converted; the rest are
    options, passed as they are. The result, or each field of a named tuple, takes the inputs'
    common shape and index, and is NaN wherever an input is.
    """
    domains = DOMAINS | own_domains

    def decorate(formula: _Function) -> _Function:
        signature = inspect.signature(formula)

        @functools.wraps(formula)
        def checked(*args: Any, **kwargs: Any) -> Any:
            given = signature.bind(*args, **kwargs)
            given.apply_defaults()
            if any(isinstance(value, Symbol) for value in given.arguments.values()):
                return _named(formula.__name__, formula(**given.arguments))
            numbers = {name: value for name, value in given.arguments.items() if name in domains}
            arrays, index = as_arrays(numbers, domains)
            missing = functools.reduce(np.logical_or, map(np.isnan, arrays.values()))
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                result = formula(**(given.arguments | arrays))
            if isinstance(result, tuple):
                return type(result)(*(_like_input(part, missing, index) for part in result))
            return _like_input(result, missing, index)

        return cast(_Function, checked)

    return decorate


def as_arrays(
    values: Mapping[str, Values], domains: Mapping[str, Domain] = DOMAINS
) -> tuple[dict[str, FloatArray], Any]:
    """Checked float arrays that broadcast together, and the index of any Series among them."""
    pandas = sys.modules.get("pandas")  # if it is not loaded, nothing here is a Series
    arrays, index = {}, None
    for name, value in values.items():
        labels = None
        try:
            if pandas and isinstance(value, pandas.Series):
                labels = value.index
                value = value.to_numpy(dtype=float, na_value=np.nan)
            elif pandas and value is pandas.NA:
                value = np.nan
            elif isinstance(value, np.ma.MaskedArray):
                value = np.ma.filled(value.astype(float), np.nan)
            arrays[name] = np.asarray(value, dtype=float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name} must hold numbers: {error}") from None
        if labels is not None:
            if index is not None and not labels.equals(index):
                raise ValueError(f"{name} is a Series whose index differs from the others'")
            index = labels
        domains[name].check(name, arrays[name], labels)
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in arrays.items() if a.ndim)
        raise ValueError(f"the shapes of the inputs do not match: {shapes}") from None
    return arrays, index


def _named(name: str, result: Any) -> Any:
    if hasattr(result, "_fields"):
        return result._make(map(_named, result._fields, result))
    return result.named(name) if isinstance(result, Symbol) else result


def _like_input(result: Any, missing: Any, index: Any) -> Any:
    result = np.where(missing, np.nan, result)
    if index is not None and result.shape == (len(index),):
        return sys.modules["pandas"].Series(result, index=index)
    return result if result.ndim else result.item()


def warn_outside(name: str, values: Values, low: float, high: float, source: str) -> None:
    """Warn, at the caller's line, if any value is outside the range that `source` covers."""
    if isinstance(values, Symbol):
        return
    values = np.asarray(values)
    slack = 1e-9 * high
    outside = values[(values < low - slack) | (values > high + slack)]
    if not outside.size:
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("porperm.models."):
        frame, level = frame.f_back, level + 1
    more = f" (and {outside.size - 1} more)" if outside.size > 1 else ""
    warnings.warn(
        f"{name} {outside[0]:.3g}{more} is outside {low:g} to {high:g}, the range of {source}",
        RangeWarning,
        stacklevel=level,
    )


def require(holds: Values, message: str, *values: Values) -> None:
    """Raise ValueError where `holds` is false and no value is missing, quoting those values."""
    holds, *arrays = np.broadcast_arrays(holds, *values)
    bad = ~holds & ~np.isnan(arrays).any(axis=0)
    if bad.any():
        raise ValueError(message.format(*(f"{array[bad][0]:g}" for array in arrays)))
