"""Compares the bulk calls with the same work done from C.

C reuses its buffer, except in the rows marked "allocate".

Usage: speed.py BASELINE, the program built from baseline.c. `make bench-python` does both.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from decimal import Decimal
from statistics import median
from typing import get_args

import crseq

ORDER = 31
TRIALS = 51
BITS_PER_TRIAL = 1 << 29

# Sets a trial up from its format, bits per call and number of calls, and returns the call.
Setup = Callable[[crseq.Format, int, int], Callable[[], object]]


def readinto(format: crseq.Format, bits: int, count: int) -> Callable[[], object]:
    generator, buffer = crseq.Generator(ORDER), crseq.Generator(ORDER).read_array(bits, format)
    return lambda: generator.readinto(buffer, format)


def read(format: crseq.Format, bits: int, count: int) -> Callable[[], object]:
    generator = crseq.Generator(ORDER)
    return lambda: generator.read(bits // 8)


def read_array(format: crseq.Format, bits: int, count: int) -> Callable[[], object]:
    generator = crseq.Generator(ORDER)
    return lambda: generator.read_array(bits, format)


def feed(format: crseq.Format, bits: int, count: int) -> Callable[[], object]:
    generator, checker = crseq.Generator(ORDER), crseq.Checker(ORDER)
    pieces = iter([generator.read(bits // 8) for _ in range(count)])
    return lambda: checker.feed(next(pieces))


def linear_complexity(format: crseq.Format, bits: int, count: int) -> Callable[[], object]:
    period = crseq.Generator(ORDER).read(bits // 8)
    return lambda: crseq.linear_complexity(period)


CASES: list[tuple[Setup, str, crseq.Format, int]] = [
    (readinto, "fill", "packed_msb", 1 << 19),
    (readinto, "fill", "packed_msb", 1 << 23),
    (readinto, "fill", "packed_msb", 1 << 26),
    (read, "fill", "packed_msb", 1 << 23),
    (read, "fill", "packed_msb", 1 << 26),
    (read, "fill", "packed_msb", 1 << 29),
    (read, "allocate", "packed_msb", 1 << 29),
    (read_array, "fill", "packed_msb", 1 << 23),
    (read_array, "fill", "byte", 1 << 20),
    (read_array, "fill", "nrz_f32", 1 << 20),
    (feed, "feed", "packed_msb", 1 << 23),
    (linear_complexity, "complexity", "packed_msb", 1 << 27),
]


def seconds(call: Callable[[], object], count: int) -> float:
    start = time.perf_counter()
    for _ in range(count):
        call()
    return time.perf_counter() - start


def rounded(value: float) -> str:
    """Two significant figures: the machines are too noisy for more."""
    return format(Decimal(f"{value:.1e}"), "f")


def main(baseline: str) -> None:
    # Speed drifts, and differs between cores, so each ratio is of two runs back to back on one.
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| call | C does | format | bits | C | Python | ratio |")
    print("|---|---|---|--:|--:|--:|--:|")
    for setup, c_call, format, bits in CASES:
        count = BITS_PER_TRIAL // bits
        number = get_args(crseq.Format).index(format)
        command = [baseline, c_call, str(number), str(bits), str(count)]
        c_times, python_times = [], []
        for _ in range(TRIALS):
            c_times.append(float(subprocess.check_output(command)))
            python_times.append(seconds(setup(format, bits, count), count))
        c, python = (BITS_PER_TRIAL / median(times) / 1e9 for times in (c_times, python_times))
        ratio = median(a / b for a, b in zip(c_times, python_times, strict=True))
        size = f"2^{bits.bit_length() - 1}"
        case = f"| {setup.__name__} | {c_call} | {format} | {size} |"
        print(f"{case} {rounded(c)} Gbit/s | {rounded(python)} Gbit/s | {rounded(ratio)} |")


if __name__ == "__main__":
    main(sys.argv[1])
