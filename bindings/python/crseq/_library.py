"""The C library: its statuses as exceptions, and its handles under a lock."""

import importlib
import os
import threading
import weakref
from collections.abc import Callable
from typing import Any, NoReturn

# maturin writes this module from crseq.h, so a type checker has nothing to read.
_native = importlib.import_module("._native", __package__)
ffi: Any = _native.ffi
lib: Any = _native.lib


def text(pointer: Any) -> str:
    return str(ffi.string(pointer), "ascii")


VERSION = text(lib.crseq_version())


class Error(ValueError):
    """The library refused a call, which changed nothing.

    `status` is the `CRSEQ_ERROR_` code of crseq.h, and `str(error)` is the library's message.
    """

    _cure = ""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status

    def __str__(self) -> str:
        return status_message(self.status) + self._cure


def with_cure(error: Error, cure: str) -> Error:
    """Adds advice that only Python's callers can use."""
    error._cure = f"; {cure}"
    return error


def status_message(status: int) -> str:
    return text(lib.crseq_status_message(status))


def check(status: int) -> int:
    if status >= 0:
        return status
    if status == lib.CRSEQ_ERROR_OUT_OF_MEMORY:
        raise MemoryError(status_message(status))
    if status == lib.CRSEQ_ERROR_INTERNAL:
        raise RuntimeError(status_message(status))
    raise Error(status)


def outputs(function: Callable[..., int], *inputs: object) -> list[int]:
    """Calls a C function whose other parameters all point to integers, and returns those."""
    pointers = [ffi.new(kind) for kind in ffi.typeof(function).args[len(inputs) :]]
    check(function(*inputs, *pointers))
    return [pointer[0] for pointer in pointers]


class Handle:
    """Owns a generator or a checker. cffi releases the GIL in every call, hence the lock."""

    __slots__ = ("__weakref__", "_free", "_pointer", "lock")

    def __init__(self, make: Callable[..., int], free: Callable[..., None], *inputs: object):
        out = ffi.new(ffi.typeof(make).args[-1])
        check(make(*inputs, out))
        self._pointer = ffi.gc(out[0], free)
        self._free = free
        # Re-entrant, so that several calls can be one step.
        self.lock: threading.RLock | _Abandoned = threading.RLock()
        _HANDLES.add(self)

    def call(self, function: Callable[..., int], *inputs: object) -> int:
        with self.lock:
            status = function(self._pointer, *inputs)
        return status if status >= 0 else check(status)

    def ask(self, function: Callable[..., int], *inputs: object) -> int:
        """Calls a C function that has one integer output."""
        with self.lock:
            return outputs(function, self._pointer, *inputs)[0]

    def ask_text(self, function: Callable[..., object]) -> str:
        with self.lock:
            return text(function(self._pointer))

    def clone(self, function: Callable[..., int]) -> "Handle":
        with self.lock:
            return Handle(function, self._free, self._pointer)


class _Abandoned:
    """The lock of a handle that a fork copied in the middle of a call, so half changed."""

    def __enter__(self) -> NoReturn:
        raise RuntimeError(
            "this process was forked while another thread was using this object; "
            "make a new one here, or fork while it is not in use"
        )

    def __exit__(self, *_: object) -> None:
        pass


_HANDLES: weakref.WeakSet[Handle] = weakref.WeakSet()


def _abandon_busy_handles() -> None:
    """Only the forking thread lives on in a child, so no other will ever release a lock."""
    for handle in _HANDLES:
        if isinstance(handle.lock, _Abandoned) or not handle.lock.acquire(blocking=False):
            handle.lock = _Abandoned()
        else:
            handle.lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandon_busy_handles)
