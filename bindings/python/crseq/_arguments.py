"""Checks that stop a Python value from changing on its way into C."""

import numbers
import operator
import sys
from collections.abc import Mapping
from typing import Any, SupportsIndex, TypeVar

from ._library import Error, ffi, lib

_Value = TypeVar("_Value")


class WrongTypeError(TypeError, ValueError):
    """Every bad argument is a ValueError, and Python's custom makes this one a TypeError."""


def integer(value: SupportsIndex, name: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise WrongTypeError(f"{name} must be an integer, not {type(value).__name__}") from None


def natural(value: SupportsIndex, name: str) -> int:
    number = value if type(value) is int else integer(value, name)
    if number < 0:
        raise ValueError(f"{name} must not be negative")
    return number


def unsigned(value: SupportsIndex, name: str, width: int, status: int) -> int:
    """An integer of `width` bits. Any other gets the library's own error for that argument."""
    number = integer(value, name)
    if number >> width:
        raise Error(status)
    return number


def order_argument(order: SupportsIndex) -> int:
    return unsigned(order, "order", 32, lib.CRSEQ_ERROR_ORDER_OUT_OF_RANGE)


def real(value: object, name: str, status: int) -> float:
    """A double. A number too large for one gets the library's own error for that argument."""
    if not isinstance(value, numbers.Real):
        raise WrongTypeError(f"{name} must be a float, not {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise Error(status) from None


def confidence_argument(confidence: float) -> float:
    return real(confidence, "confidence", lib.CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE)


def length(value: SupportsIndex, name: str) -> int:
    number = natural(value, name)
    if number > sys.maxsize:
        raise Error(lib.CRSEQ_ERROR_SIZE_OVERFLOW)
    return number


def choice(value: str, name: str, choices: Mapping[str, _Value]) -> _Value:
    try:
        return choices[value]
    except (KeyError, TypeError):
        names = ", ".join(map(repr, choices))
        raise ValueError(f"unknown {name} {value!r}; use one of {names}") from None


def join_argument(join: str | None, name: str = "join", example: str = "0011") -> Any:
    if join is None:
        return ffi.NULL
    if not isinstance(join, str):
        raise WrongTypeError(f"{name} must be a str such as {example!r}, not {type(join).__name__}")
    # C would stop at a NUL. As '?', it is refused like any other stray character.
    return join.replace("\0", "?").encode("ascii", "replace")
