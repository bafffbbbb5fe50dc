import array
import itertools
import mmap
import random
from typing import get_args

import numpy as np
import pytest
from common import VECTORS, encode, read_text, to_array, to_bytes

import crseq
from crseq import Generator

FORMATS = get_args(crseq.Format)
# PCR4 would walk for seconds above order 23.
LOCATABLE = [
    vector
    for vector in VECTORS
    if vector.position is not None and vector.order <= {"pcr4": 23, "prbs": 32}.get(vector.rule, 63)
]


def at_start_of(vector):
    generator = Generator(vector.order, vector.rule, vector.join)
    if vector.position is None:
        generator.window = vector.bits[: vector.order]
    elif vector.position:
        generator.seek(vector.position)
    return generator


@pytest.mark.parametrize("vector", VECTORS, ids=str)
def test_every_kind_of_read_gives_the_vector(vector):
    start, bits = at_start_of(vector), vector.bits
    assert start.window == bits[: vector.order]
    assert start.copy().read(len(bits) // 8) == to_bytes(bits)[: len(bits) // 8]
    assert list(itertools.islice(start.copy(), len(bits))) == list(to_array(bits))
    for format in FORMATS:
        text = bits[: len(bits) // 2 * 2] if format == "pam4_gray" else bits
        samples, expected = start.copy().read_array(len(text), format), encode(text, format)
        assert samples.dtype == expected.dtype and np.array_equal(samples, expected)


@pytest.mark.parametrize("vector", VECTORS, ids=str)
def test_next_bits_gives_the_vector_as_numbers(vector):
    generator, done = at_start_of(vector), 0
    for count in [64, 1, 8, 3, 33]:
        if done + count <= len(vector.bits):
            assert generator.next_bits(count) == int(vector.bits[done : done + count], 2)
            done += count
    assert done > 0


@pytest.mark.parametrize("vector", LOCATABLE, ids=str)
def test_positions_are_those_of_the_vector(vector):
    generator, bits = at_start_of(vector), vector.bits
    assert generator.locate(bits) == generator.locate(to_array(bits)) == vector.position
    assert generator.locate(to_bytes(bits), bit_count=len(bits)) == vector.position
    assert generator.tell() == vector.position
    generator.read(3)
    assert generator.tell() == (vector.position + 24) % generator.period


@pytest.mark.parametrize("format", FORMATS)
def test_readinto_fills_arrays_and_bytes(format):
    expected = encode(read_text(Generator(15), 256), format)
    samples, raw = np.zeros_like(expected).reshape(4, -1), bytearray(expected.nbytes)
    assert Generator(15).readinto(samples, format) == expected.nbytes
    assert Generator(15).readinto(raw, format) == expected.nbytes
    assert samples.tobytes() == raw == expected.tobytes()


def test_readinto_takes_other_buffers():
    expected = Generator(15).read(16)
    for buffer in [array.array("I", [0] * 4), mmap.mmap(-1, 16), np.zeros(2, np.uint64)]:
        assert Generator(15).readinto(buffer) == 16
        assert bytes(buffer) == expected
    whole = bytearray(20)
    Generator(15).readinto(memoryview(whole)[1:17])
    assert whole == b"\0" + expected + b"\0\0\0"
    flags = np.zeros(128, bool)
    Generator(15).readinto(flags, "byte")
    assert np.packbits(flags).tobytes() == expected


def test_any_mix_of_reads_is_one_stream():
    chance, generator, bits = random.Random(1), Generator(21), []
    for _ in range(300):
        count = chance.randrange(20)
        bits += np.unpackbits(np.frombuffer(generator.read(count), np.uint8)).tolist()
        bits += generator.read_array(count).tolist()
        bits += itertools.islice(generator, count)
    assert bits == Generator(21).read_array(len(bits)).tolist()


def test_short_reads_leave_the_interpreters_shared_bytes_alone():
    generator = Generator(11)
    pieces = [generator.read(1) for _ in range(256)]
    assert b"".join(pieces) == Generator(11).read(256)


def test_reading_nothing_does_not_move():
    generator = Generator(5)
    assert generator.read(0) == b""
    assert generator.readinto(bytearray()) == generator.readinto(np.zeros(0, "i1"), "nrz_i8") == 0
    assert generator.read_array(0).size == generator.tell() == 0


def test_threads_give_the_same_bytes():
    size = 9 << 20
    expected, buffer = Generator(31).read(size), bytearray(size)
    Generator(31).readinto(buffer, threads=0)
    assert buffer == expected == Generator(31).read(size, threads=2**32)


def test_inversion_changes_only_the_output():
    generator = Generator(5, inverted=True)
    assert (generator.window, generator.read(1)) == ("11111", b"\x04")
    generator.reset()
    assert generator.inverted
    generator.inverted = False
    assert generator.read(1) == b"\xfb"


@pytest.mark.parametrize(
    "position", [2**53 + 1, 2**63 + 5, 2**64 + 5, 10**30, np.uint64(2**62 + 1)]
)
def test_large_positions_are_exact(position):
    generator = Generator(63)
    generator.seek(position)
    assert generator.tell() == generator.locate(generator.window) == int(position) % 2**63


def test_attributes_tell_the_arguments():
    generator = Generator(np.int8(7), "pcr4", "001011")
    assert (generator.order, generator.period, generator.join) == (7, 128, "001011")
    assert repr(generator) == "<crseq.Generator order=7 rule='pcr4' join='001011'>"
    assert generator.kernel in {"portable", "avx2", "avx512", "neon"}


def test_joins_by_number():
    assert [crseq.join_from_index(5, i) for i in range(4)] == ["0011", "0101", "1010", "1100"]
    assert crseq.join_from_index(4095, 0) == "0" * 2047 + "1" * 2047
