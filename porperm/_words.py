"""Counts, lists and shapes in a sentence."""

from collections.abc import Iterable


def counted(count: int, noun: str = "row") -> str:
    """Such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def listed(items: Iterable[object], last: str = "and", most: int = 99) -> str:
    """Items as "a, b and c", of which the first `most` are named."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def by(sides: Iterable[float], unit: float | None = None) -> str:
    """Such as "40 x 40 x 80": counts, or else lengths in a unit."""
    return " x ".join(f"{side / unit:.4g}" if unit else str(side) for side in sides)
