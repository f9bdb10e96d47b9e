"""Handing freed memory back to the system between the stages of a solve."""

import ctypes
import os
from contextlib import suppress

_WORTHWHILE = 100_000  # nodes or voxels
_M_ARENA_MAX = -8


def release_memory(size: int) -> None:
    """glibc keeps freed arrays of up to 32 MB, which would add a third to the next stage's peak."""
    if size > _WORTHWHILE:
        _glibc("malloc_trim", 0)


def share_one_heap() -> None:
    """glibc gives each new thread a heap of its own, whose end `release_memory` cannot trim."""
    if "MALLOC_ARENA_MAX" not in os.environ:
        _glibc("mallopt", _M_ARENA_MAX, 1)


def _glibc(function: str, *arguments: int) -> None:
    with suppress(AttributeError, OSError, TypeError):  # another C library
        getattr(ctypes.CDLL(None), function)(*arguments)
