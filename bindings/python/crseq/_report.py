"""A checker's counters."""

import dataclasses
import math
from typing import Any


@dataclasses.dataclass(frozen=True, kw_only=True)
class Report:
    """What a checker has seen since it was made, reset or cleared.

    Errors that turn out to come from a slip or a dead line are taken back with the bits among
    which they fell, so `bits_checked` and `bit_errors` can go down. No error before the index
    `bits_settled` will be added or taken back. `settled_checked` and `settled_errors` count only
    the bits before it, so they never go down.

    `bits_dropped` and `bits_inserted` are totals over the slips, but for the `unsized_slips`. A
    burst is two or more errors with fewer than 32 right bits between neighbours, and its length
    runs from the first to the last. `idle_bits` are the idle bits before the first checked one.
    """

    locked: bool
    inverted: bool
    bits_seen: int
    bits_checked: int
    bit_errors: int
    slips: int
    lock_losses: int
    # A report pickled by an earlier release may lack these, and reads the defaults.
    bits_dropped: int = 0
    bits_inserted: int = 0
    unsized_slips: int = 0
    bursts: int = 0
    longest_burst: int = 0
    bits_settled: int = 0
    settled_checked: int = 0
    settled_errors: int = 0
    idle_bits: int = 0

    @property
    def bit_error_rate(self) -> float:
        """Errors over checked bits, or NaN while none are checked."""
        return self.bit_errors / self.bits_checked if self.bits_checked else math.nan


def report_from_c(struct: Any) -> Report:
    values = {field.name: getattr(struct, field.name) for field in dataclasses.fields(Report)}
    return Report(**values | {"locked": bool(struct.locked), "inverted": bool(struct.inverted)})
