"""Compiling a kernel, with a cache on disk wherever one can be written."""

import inspect
import os
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Array = NDArray[Any]
CHECKS_BOUNDS = numba.config.BOUNDSCHECK  # By NUMBA_BOUNDSCHECK=1, a wrong index raises.


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile on first use. `.py_func` is the same code, for arrays of Python integers."""
    # Numba notices edits to the kernel's own file only, so the cache is named after the helpers.
    sources = b"".join(Path(path).read_bytes() for path in sorted(_helper_files(function, set())))
    function.__qualname__ += f"_{zlib.crc32(sources):08x}" + "_checked" * bool(CHECKS_BOUNDS)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        return numba.njit(**options)(function)
    if stored := getattr(compiled, "_cache", None):  # Private; without it, Numba's own way holds.
        stored.load_overload = partial(_load, stored, stored.load_overload)
    return compiled


def _load(stored: Any, load: Callable[..., Any], *arguments: Any) -> Any:
    """A kernel from the cache; None if it must be compiled, as when the cache is damaged."""
    try:
        found = load(*arguments)
    except Exception:  # Unpickling can raise anything.
        found = None
        with suppress(OSError):
            stored.flush()
    if found is None and sys.stderr and sys.stderr.isatty():
        announce_compiling()
    return found


@cache
def announce_compiling() -> None:
    print("CATS is compiling its kernels. That takes up to a minute, once.", file=sys.stderr)


def was_never_compiled() -> bool:
    """Whether the caches hold no kernel of this install."""
    folder = Path(numba.config.CACHE_DIR or Path(__file__).parent)
    return os.access(Path(__file__).parent, os.W_OK) and not any(folder.rglob("*.nbi"))


def _helper_files(function: Callable[..., Any], found: set[str]) -> set[str]:
    for value in function.__globals__.values():
        value = getattr(value, "py_func", value)
        ours = inspect.isfunction(value) and value.__module__.startswith("cats_core")
        if ours and inspect.getfile(value) not in found:
            found.add(inspect.getfile(value))
            _helper_files(value, found)
    return found


def helper(function: Function) -> Function:
    """A function that is compiled once for all kernels, and is plain Python elsewhere."""
    return cast(Function, numba.extending.register_jitable(error_model="numpy")(function))


def float_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that lets other threads run, and in which 1 / 0 is infinite."""
    return kernel(function, nogil=True, error_model="numpy")


def float_helper(function: Function) -> Function:
    """A short helper of such a kernel, which is compiled into each call."""
    register = numba.extending.register_jitable(error_model="numpy", forceinline=True)
    return cast(Function, register(function))


def compiled_as(fast: Any) -> Callable[[Function], Function]:
    """Let the kernel `fast` stand in for a Python function inside other kernels."""

    def register(function: Function) -> Function:
        numba.extending.overload(function, strict=False)(lambda *types: fast.py_func)
        return function

    return register


@helper
def with_room(table: Array, rows: int) -> Array:
    """`table`, or a copy of it with at least `rows` rows."""
    if rows <= len(table):
        return table
    larger = np.zeros((2 * rows, table.shape[1]), dtype=table.dtype)
    for row in range(len(table)):
        for column in range(table.shape[1]):
            larger[row, column] = table[row, column]
    return larger
