from pathlib import Path
from typing import NamedTuple

import numpy as np

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE.parents[1]

DTYPES = {"nrz_i8": np.int8, "nrz_i16": np.int16, "nrz_f32": np.float32}


class Vector(NamedTuple):
    order: int
    rule: str
    join: str | None
    position: int | None
    bits: str

    def __str__(self):
        return f"{self.order}-{self.rule}-{self.position}"


def parse(line):
    order, rule, join, position, bits = line.split()
    return Vector(
        int(order),
        ["pcr3", "pcr4", "plain", "balanced", "prbs"][int(rule)],
        None if join == "-" else join,
        None if position == "-" else int(position),
        bits,
    )


LINES = (ROOT / "tests/vectors.txt").read_text().splitlines()
VECTORS = [parse(line) for line in LINES if line and not line.startswith("#")]
assert len(VECTORS) > 50 and len({vector.rule for vector in VECTORS}) == 5


def to_array(text):
    return np.array([int(bit) for bit in text], np.uint8)


def to_bytes(text):
    return np.packbits(to_array(text)).tobytes()


def encode(text, format):
    """Every format, written without the library."""
    bits = to_array(text)
    if format in DTYPES:
        return np.where(bits, 1, -1).astype(DTYPES[format])
    if format == "pam4_gray":
        return np.array([0, 1, 3, 2], np.uint8)[2 * bits[::2] + bits[1::2]]
    return {
        "packed_msb": np.packbits(bits),
        "packed_lsb": np.packbits(bits, bitorder="little"),
        "byte": bits,
        "ascii": bits + ord("0"),
    }[format]


def read_text(generator, bit_count):
    return generator.read_array(bit_count, "ascii").tobytes().decode()
