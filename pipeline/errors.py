"""Faults that are the user's to mend, and how a command ends on one."""

import atexit
import gc
import io
import sys
import warnings
from collections.abc import Callable, Iterable
from difflib import get_close_matches

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


class InputError(ValueError):
    """Its message names the file or key, and the cause."""


def choices(given: str, valid: Iterable[str], most: int = 30) -> str:
    """A sentence on what would be valid in place of `given`."""
    names = sorted(valid)
    close = get_close_matches(given, names, n=3)
    hint = f"Did you mean {' or '.join(close)}? " if close else ""
    return f"{hint}Valid: {', '.join(names) or 'none'}." if len(names) <= most else hint.strip()


def exit_code(command: Callable[[], int]) -> int:
    """Run a command, with one line on standard error for each warning or foreseen fault."""
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    for stream in (sys.stdout, sys.stderr):  # A file's name need not be valid text.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Imports make objects by the hundred thousand and no garbage: this saves a fifth of their time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        return command()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        return FAILED
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"error: {place}{error.strerror or error}", file=sys.stderr)
        return FAILED
    except MemoryError:
        print("error: there is not enough memory for this", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED


def at_least(least: int, **settings: float | None) -> None:
    """Refuse any of these settings that is set and too small."""
    for key, value in settings.items():
        if value is not None and value < least:
            raise InputError(f"{key} must be at least {least}, not {value}")
