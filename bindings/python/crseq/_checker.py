"""The pattern checker."""

from collections.abc import Callable
from typing import NoReturn, SupportsIndex, final

import numpy as np
from numpy.typing import NDArray

from ._arguments import confidence_argument, length, real
from ._formats import ByteOrder, Format, Samples, pass_samples
from ._library import Error, ffi, lib
from ._report import Report, report_from_c
from ._sequence import Rule, SequenceObject
from ._verdict import Verdict, verdict_from_c
from ._words import WordFormat


@final
class Checker(SequenceObject):
    """Locks onto a received stream in either polarity, and counts its errors and slips.

    It expects the sequence that `Generator` makes from the same arguments. Threads may share a
    checker: each call is one step, and runs without the GIL.

    It keeps the indices of up to `list_errors` errors, and only counts the rest.
    """

    __slots__ = ("_error_count", "_errors")

    _CALLS = lib.crseq_checker_init, lib.crseq_checker_free, lib.crseq_checker_get_join

    def __init__(
        self,
        order: SupportsIndex,
        rule: Rule = "pcr3",
        join: str | None = None,
        *,
        list_errors: SupportsIndex = 0,
        polynomial: str | None = None,
    ) -> None:
        self._open(order, rule, join, polynomial)
        self._start_list(length(list_errors, "list_errors"), np.empty(0, np.uint64))

    def _start_list(self, capacity: int, listed: NDArray[np.uint64]) -> None:
        self._errors = np.empty(capacity, np.uint64)
        self._errors[: listed.size] = listed
        self._error_count = ffi.new("size_t *", listed.size)

    def feed(
        self,
        data: Samples,
        format: Format | WordFormat | None = None,
        *,
        bit_count: SupportsIndex | None = None,
        byte_order: ByteOrder | None = None,
    ) -> None:
        """Checks the next bits of the stream. An invalid symbol refuses the whole call.

        The default format is "packed_msb" for bytes, "ascii" for a str and "byte" for an array.
        Under an NRZ format an array may have any numeric dtype, and is sliced at zero.

        Under a packed format each element is one byte, unless `byte_order` is given. Then it is a
        whole word, whose top byte comes first if that is "big" and last if it is "little".

        Under a `WordFormat` an array holds integers of the format's size, in either byte order.
        Bytes are taken as such integers in the host's order.
        """
        pass_samples(self._feed, data, format, bit_count, byte_order)

    def _feed(self, *data: object) -> None:
        if self._errors.size:
            errors = ffi.from_buffer("uint64_t[]", self._errors)
            listing = (errors, self._errors.nbytes, self._error_count)
            self._handle.call(lib.crseq_checker_feed_listing, *data, *listing)
        else:
            self._handle.call(lib.crseq_checker_feed, *data)

    def report(self) -> Report:
        """Returns the counters as they stand."""
        report = ffi.new("struct crseq_report *")
        self._handle.call(lib.crseq_checker_report, report, ffi.sizeof(report[0]))
        return report_from_c(report)

    def verdict(self, max_error_rate: float = 0.0, confidence: float = 0.95) -> Verdict:
        """Judges the bits fed so far. Either polarity passes.

        A `max_error_rate` of 0 allows no error. With any other, up to 1, `error_rate_bound` at this
        `confidence` must be within it.
        """
        limit = real(max_error_rate, "max_error_rate", lib.CRSEQ_ERROR_ERROR_RATE_OUT_OF_RANGE)
        return verdict_from_c(
            self._handle.ask(lib.crseq_checker_verdict, limit, confidence_argument(confidence))
        )

    def errors(self) -> NDArray[np.uint64]:
        """Returns the ascending indices of the listed errors, from 0 at the first bit fed.

        Those from `report().bits_settled` on may yet be taken back.
        """
        if not self._errors.size:
            raise ValueError("this checker lists no errors; make it with list_errors=1000, say")
        with self._handle.lock:
            return self._errors[: self._error_count[0]].copy()

    def take_errors(self) -> NDArray[np.uint64]:
        """Removes and returns the listed errors that are final, which makes room for more."""
        with self._handle.lock:
            listed = self.errors()
            final = int(listed.searchsorted(np.uint64(self.report().bits_settled)))
            self._errors[: listed.size - final] = listed[final:]
            self._error_count[0] -= final
        return listed[:final]

    def position(self) -> int | None:
        """Returns the position of the last bit checked, or None without a lock.

        It needs an order up to 63, or 32 under "prbs", and any rule but "pcr4".
        """
        return self._ask_unless(lib.crseq_checker_position, lib.CRSEQ_ERROR_NOT_LOCKED)

    def last_slip(self) -> int | None:
        """Returns the bits dropped in the last slip, negative if inserted, or None if none slipped.

        Its limits are those of `position`.
        """
        return self._ask_unless(lib.crseq_checker_last_slip, lib.CRSEQ_ERROR_NO_SLIP)

    def _ask_unless(self, function: Callable[..., int], no_answer: int) -> int | None:
        try:
            return self._handle.ask(function)
        except Error as error:
            if error.status == no_answer:
                return None
            raise

    def reset(self) -> None:
        """Drops the lock, zeroes the counters and empties the list of errors."""
        with self._handle.lock:
            self._handle.call(lib.crseq_checker_reset)
            self._error_count[0] = 0

    def clear(self) -> None:
        """Starts the counts, the verdict and the list of errors again, and keeps the lock.

        Indices start again at 0. During an outage the new counts start with that lock loss. It
        raises `Error` before the first lock.
        """
        with self._handle.lock:
            self._handle.call(lib.crseq_checker_clear)
            self._error_count[0] = 0

    def copy(self) -> "Checker":
        """Returns an independent checker with the same lock, counters and list of errors."""
        with self._handle.lock:
            twin = self._cloned(lib.crseq_checker_clone)
            twin._start_list(self._errors.size, self._errors[: self._error_count[0]])
        return twin

    def __getstate__(self) -> NoReturn:
        raise TypeError("a Checker cannot be pickled; pickle its report() instead")
