"""The generator."""

import functools
from typing import Any, SupportsIndex, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import WrongTypeError, length, natural, unsigned
from ._bits import Packed, pack
from ._formats import (
    PACKED,
    ByteOrder,
    Format,
    RawBytes,
    Samples,
    layout_of,
    pass_samples,
    writable,
)
from ._library import ffi, lib
from ._new_bytes import new_bytes
from ._sequence import Rule, SequenceObject
from ._words import WordFormat

# Raise it when the state changes, and keep loading every earlier one.
_STATE_VERSION = 1


@final
class Generator(SequenceObject):
    """An endless stream of one sequence, starting at position 0.

    "balanced" gives a CR sequence that looks like noise, of an odd order from 9 to 63: take it for
    links and encoders. The paper's "pcr3" and "pcr4" give CR sequences of odd orders from 3 to
    4095. `join` is order - 1 bits that equal their complement-reverse, such as "001011". "plain" is
    not CR, has every order from 2, and takes no join. All four are de Bruijn sequences.

    "prbs" gives the pattern of a shift register, which lacks the window of zeros. Every order from
    3 to 63 has a default polynomial, which is a standard's at 7, 9, 11, 13, 15, 20, 23, 29, 31 and
    58. `polynomial` is any other primitive one, such as "x^9+x^4+1".

    Any mix of reads gives one unbroken stream. Threads may share a generator: each call is one
    step, and runs without the GIL.
    """

    __slots__ = ()

    _CALLS = lib.crseq_init, lib.crseq_free, lib.crseq_get_join

    def __init__(
        self,
        order: SupportsIndex,
        rule: Rule = "pcr3",
        join: str | None = None,
        *,
        inverted: bool = False,
        polynomial: str | None = None,
    ) -> None:
        self._open(order, rule, join, polynomial)
        self.inverted = inverted

    def read(self, nbytes: SupportsIndex, *, threads: SupportsIndex = 1) -> bytes:
        """Returns the next 8 * nbytes bits, packed MSB first. `threads` is as in `readinto`."""
        data = new_bytes(length(nbytes, "nbytes"))
        self._fill_packed(ffi.from_buffer(data), threads)
        return data

    def readinto(
        self,
        buffer: RawBytes | NDArray[Any],
        format: Format | WordFormat = "packed_msb",
        *,
        threads: SupportsIndex = 1,
    ) -> int:
        """Fills all of a writable, contiguous buffer, and returns its size in bytes.

        An array must have the dtype of `format`, or any integer dtype for a packed format.
        "packed_msb" is filled on up to `threads` threads, where 0 means all cores.
        """
        layout = layout_of(format)
        data = writable(buffer, layout)
        size = len(data)
        if layout is PACKED:
            self._fill_packed(data, threads)
        else:
            natural(threads, "threads")
            self._handle.call(lib.crseq_fill_as, layout.number, layout.bits_in(size), data, size)
        return size

    def _fill_packed(self, data: Any, threads: SupportsIndex) -> None:
        count = natural(threads, "threads")
        if count == 1:
            self._handle.call(lib.crseq_fill_buffer, data, len(data))
        else:
            # The count is an upper bound, so a lower one honours it.
            self._handle.call(lib.crseq_fill_parallel, min(count, 2**32 - 1), data, len(data))

    def read_array(
        self, bit_count: SupportsIndex, format: Format | WordFormat = "byte"
    ) -> NDArray[Any]:
        """Returns the next `bit_count` bits as an array. A last partial byte is padded with zeros.

        The dtype is int8, int16 or float32 for the NRZ formats, the `dtype` of a `WordFormat`, and
        uint8 for the others.
        """
        layout, count = layout_of(format), length(bit_count, "bit_count")
        array = np.empty(layout.size(count) // layout.dtype.itemsize, layout.dtype)
        data = ffi.from_buffer(array)
        self._handle.call(lib.crseq_fill_as, layout.number, count, data, array.nbytes)
        return array

    def read_symbols(self, bit_count: SupportsIndex, table: ArrayLike) -> NDArray[Any]:
        """Returns the next `bit_count` bits as entries of `table`, in its dtype.

        The table has 2**k entries along its first axis, for k from 1 to 8. Each k bits, the first
        highest, choose one. The result is `table[numbers]`, so an entry may have any shape.
        """
        entries, count = np.asarray(table), length(bit_count, "bit_count")
        if entries.ndim == 0 or entries.dtype.hasobject:
            raise WrongTypeError("the table must be an array of plain values, such as numbers")
        symbol_bits = len(entries).bit_length() - 1
        if not (1 <= symbol_bits <= 8 and len(entries) == 1 << symbol_bits and entries.nbytes):
            raise ValueError(
                f"a table has 2, 4, 8 and so on up to 256 entries, none empty, not {entries.shape}"
            )
        array = np.empty((count // symbol_bits, *entries.shape[1:]), entries.dtype)
        # Some dtypes, such as dates, give no buffer of their own.
        source, data = entries.tobytes(), ffi.from_buffer(array.reshape(-1).view(np.uint8))
        self._handle.call(
            lib.crseq_fill_symbols, symbol_bits, source, len(source), count, data, len(data)
        )
        return array

    def compare(
        self,
        data: Samples,
        format: Format | WordFormat | None = None,
        *,
        bit_count: SupportsIndex | None = None,
        byte_order: ByteOrder | None = None,
    ) -> int:
        """Counts the bits of `data` that differ from the next ones, and moves past them.

        It needs no lock, so it suits packets that start at a known place. It follows `inverted`,
        and finds neither polarity nor slips. The arguments are those of `Checker.feed`.
        """
        ask = functools.partial(self._handle.ask, lib.crseq_compare)
        return pass_samples(ask, data, format, bit_count, byte_order)

    def __iter__(self) -> "Generator":
        return self

    def __next__(self) -> int:
        """Reads one bit. The iteration never ends."""
        return self._handle.call(lib.crseq_next_bit)

    def next_bits(self, count: SupportsIndex) -> int:
        """Returns the next 1 to 64 bits as a number, whose highest bit is the first."""
        number = unsigned(count, "count", 32, lib.CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE)
        return self._handle.ask(lib.crseq_next_bits, number)

    def reset(self) -> None:
        """Returns to position 0, at any order. The inversion stays."""
        self._handle.call(lib.crseq_reset)

    def seek(self, position: SupportsIndex) -> None:
        """Moves to a position, counted in bits and taken modulo the period.

        Positions exist up to order 63. "pcr4" walks to them, up to order 31.
        """
        self._handle.call(lib.crseq_seek, natural(position, "position") % self.period % 2**64)

    def tell(self) -> int:
        """Returns the position of the next bit, which is below the period.

        In a copy, or once `window` is set, it has the limits of `locate` until a seek or a reset.
        """
        return self._handle.ask(lib.crseq_tell)

    def locate(self, bits: Samples, *, bit_count: SupportsIndex | None = None) -> int:
        """Returns the position at which `bits`, not inverted, start. The generator stays put.

        The first `order` bits give the position, and any further bits must continue the sequence.
        Bytes are packed MSB first; `bit_count` leaves out the padding of the last one.
        Its limits are those of `seek`, but "prbs" locates only up to order 32.
        """
        packed = pack(bits, bit_count)
        return self._handle.ask(lib.crseq_locate, packed.pointer, packed.bit_count)

    @property
    def window(self) -> str:
        """The next `order` bits before inversion. Assign one to resume a stream at any order."""
        packed = Packed.zeros(self._order)
        self._handle.call(lib.crseq_get_window, packed.pointer, packed.data.size)
        return packed.like("")

    @window.setter
    def window(self, bits: str) -> None:
        packed = pack(bits)
        if packed.bit_count != self._order:
            raise ValueError(f"a window has {self._order} bits, not {packed.bit_count}")
        self._handle.call(lib.crseq_set_window, packed.pointer, packed.data.size)

    @property
    def inverted(self) -> bool:
        """Whether the output is inverted. Windows and positions never are."""
        return bool(self._handle.ask(lib.crseq_get_inverted))

    @inverted.setter
    def inverted(self, inverted: bool) -> None:
        self._handle.call(lib.crseq_set_inverted, bool(inverted))

    @property
    def kernel(self) -> str:
        """The instruction set in use, such as "avx2". Every kernel gives the same bits."""
        return self._handle.ask_text(lib.crseq_kernel_name)

    def copy(self) -> "Generator":
        """Returns an independent generator that goes on with the same bits."""
        return self._cloned(lib.crseq_clone)

    def __getstate__(self) -> dict[str, Any]:
        with self._handle.lock:
            return {
                "version": _STATE_VERSION,
                "order": self._order,
                "rule": str(self._rule),
                "join": None if self._join is None else str(self._join),
                "window": self.window,
                "inverted": self.inverted,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _STATE_VERSION:
            raise ValueError("this generator was pickled by a later crseq; upgrade to load it")
        self._open(state["order"], state["rule"], state["join"])
        self.window = state["window"]
        self.inverted = state["inverted"]
