"""Refusing a bad argument by its name, and asking for an extra that is not installed."""

from contextlib import suppress
from importlib import import_module
from math import inf
from numbers import Integral
from types import ModuleType

import numpy as np


def length(name: str, value: float) -> float:
    """One positive length."""
    with suppress(TypeError, ValueError):
        if 0 < (number := np.asarray(value).item()) < inf:
            return float(number)
    raise ValueError(f"{name} must be one positive length in m, not {value!r}")


def whole(name: str, value: int, least: int) -> int:
    """A whole number from `least`."""
    if not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be a whole number from {least}, not {value!r}")
    return int(value)


def between(name: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside a closed range."""
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value!r}")


def library(name: str, job: str, extra: str = "images") -> ModuleType:
    """Import a package of one of porperm's extras."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(
            f"{job} needs {name}: install porperm's `{extra}` extra, or pip install {name}"
        ) from error
