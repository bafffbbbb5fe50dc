"""The library's verdict on a link, and its bound on an error rate."""

import dataclasses
import enum
from typing import SupportsIndex

from ._arguments import confidence_argument, unsigned
from ._library import check, ffi, lib, text


class Failure(enum.Enum):
    """One reason for which a link fails. `str` gives the library's message."""

    NOT_FOUND = lib.CRSEQ_FAIL_NOT_FOUND
    LOCK_LOST = lib.CRSEQ_FAIL_LOCK_LOST
    SLIPPED = lib.CRSEQ_FAIL_SLIPPED
    UNCHECKED = lib.CRSEQ_FAIL_UNCHECKED
    ERRORS = lib.CRSEQ_FAIL_ERRORS
    TOO_SHORT = lib.CRSEQ_FAIL_TOO_SHORT

    def __str__(self) -> str:
        return text(lib.crseq_failure_message(self.value))


@dataclasses.dataclass(frozen=True)
class Verdict:
    """True only if the link passed. `str` gives "pass", or the message of each failure."""

    failures: tuple[Failure, ...]

    @property
    def passed(self) -> bool:
        """Whether there is no failure."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "; ".join(map(str, self.failures)) or text(lib.crseq_failure_message(0))


def verdict_from_c(flags: int) -> Verdict:
    # Going through the bits, not the members, keeps a flag that `Failure` lacks from passing.
    return Verdict(tuple(Failure(1 << i) for i in range(flags.bit_length()) if flags >> i & 1))


def error_rate_bound(errors: SupportsIndex, bits: SupportsIndex, confidence: float = 0.95) -> float:
    """Returns the error rate that `errors` in `bits` stay below: the one-sided Poisson limit.

    It assumes that errors are independent, so it is too low for errors that come in bursts.
    """
    errors = unsigned(errors, "errors", 64, lib.CRSEQ_ERROR_COUNT_OUT_OF_RANGE)
    bits = unsigned(bits, "bits", 64, lib.CRSEQ_ERROR_COUNT_OUT_OF_RANGE)
    bound = ffi.new("double *")
    check(lib.crseq_error_rate_bound(errors, bits, confidence_argument(confidence), bound))
    return float(bound[0])
