"""Bus words, symbols and comparing, against SciPy's bits."""

import pickle

import numpy as np
import pytest
from common import encode
from scipy.signal import max_len_seq

from crseq import Checker, Generator, WordFormat

COUNT = 999
BITS = max_len_seq(9, None, 64 * COUNT, [4])[0].astype(np.uint64)
BUS = WordFormat(20)


def numbers(width, lsb_first=False):
    places = np.arange(width, dtype=np.uint64)[:: 1 if lsb_first else -1]
    return (BITS[: COUNT * width].reshape(-1, width) << places).sum(axis=1)


@pytest.mark.parametrize(
    ("format", "dtype"),
    [
        (WordFormat(1, shift=5), "u1"),
        (WordFormat(8, word_size=4), "u4"),
        (WordFormat(8, shift=1), "u2"),
        (WordFormat(12, shift=4, lsb_first=True), "u2"),
        (BUS, "u4"),
        (WordFormat(64), "u8"),
    ],
)
def test_words_work_wherever_a_format_does(format, dtype):
    width, signed = format.width, dtype.replace("u", "i")
    expected = (numbers(width, format.lsb_first) << np.uint64(format.shift)).astype(dtype)
    words = Generator(9, "prbs").read_array(COUNT * width, pickle.loads(pickle.dumps(format)))
    assert (words.dtype, words.tolist()) == (dtype, expected.tolist())
    for buffer in [np.ones(COUNT, dtype), np.ones(COUNT, signed), bytearray(words.nbytes)]:
        Generator(9, "prbs").readinto(buffer, format)
        assert bytes(buffer) == expected.tobytes()

    words[700] ^= words.dtype.type(1 << format.shift)
    words[600] ^= words.dtype.type(format.shift > 0)
    swapped, strided = words.astype(words.dtype.newbyteorder()), words.repeat(2)[::2]
    for data in [words, swapped, strided, words.view(signed), words.tolist(), words.tobytes()]:
        generator, checker = Generator(9, "prbs"), Checker(9, "prbs", list_errors=9)
        assert (generator.compare(data, format), generator.tell()) == (1, COUNT * width % 511)
        checker.feed(data, format)
        assert checker.errors().tolist() == [700 * width + (0 if format.lsb_first else width - 1)]


@pytest.mark.parametrize(
    "table",
    [
        np.array([[-900] * 3, [900] * 3], ">i2"),
        np.array([-3, -1, 3, 1], np.float32),
        np.exp(1j * np.arange(16)).astype(np.complex64),
        np.arange(48).reshape(2, 3, 8).T,
        np.arange(256).astype("datetime64[s]"),
        np.array([(1, 2.5), (3, 4.5)], "u1,f8"),
        np.array(["low", "high"]),
    ],
)
def test_symbols_are_the_tables_entries(table):
    width, generator = len(table).bit_length() - 1, Generator(9, "prbs")
    assert generator.read_symbols(0, table).shape == (0, *table.shape[1:])
    symbols = generator.read_symbols(COUNT * width, table)
    assert symbols.dtype == table.dtype
    np.testing.assert_array_equal(symbols, table[numbers(width).astype(int)])


def test_compare_reads_as_feed_does():
    for format in ["packed_lsb", "byte", "nrz_f32", "pam4_gray"]:
        assert Generator(5).compare(encode("01111000", format), format) == 3
    assert Generator(5).compare(np.array([0xFB5D], "u2"), byte_order="big") == 1
    assert Generator(5, inverted=True).compare("11111", bit_count=4) == 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda g: WordFormat(0), "word"),
        (lambda g: WordFormat(60, shift=5), "word"),
        (lambda g: WordFormat(2**32 + 8), "word"),
        (lambda g: WordFormat(8, shift=-1), "word"),
        (lambda g: WordFormat(8, word_size=3), "1, 2, 4 or 8"),
        (lambda g: WordFormat(8, word_size=2**64 + 1), "1, 2, 4 or 8"),
        (lambda g: WordFormat(8.0), "width must be an integer"),
        (lambda g: g.read_array(30, BUS), "multiple"),
        (lambda g: g.readinto(np.zeros(4, "u2"), BUS), "writes uint32, not uint16"),
        (lambda g: g.readinto(np.zeros(4, "u2"), WordFormat(8)), "writes uint8, not uint16"),
        (lambda g: g.readinto(np.zeros(4, BUS.dtype.newbyteorder()), BUS), "writes uint32"),
        (lambda g: g.compare(np.zeros(4, "u1"), BUS), "reads uint32, not uint8"),
        (lambda g: g.compare(np.zeros(4, "f4"), BUS), "reads uint32, not float32"),
        (lambda g: g.compare(bytes(5), BUS), "whole number"),
        (lambda g: g.compare([2**32], BUS), "too large"),
        (lambda g: g.compare([-1], BUS), "negative"),
        (lambda g: g.compare([1.5], BUS), "must be an integer"),
        (lambda g: g.compare([1], BUS, bit_count=8), "multiple"),
        (lambda g: g.compare(np.zeros(4, "u2"), WordFormat(8), byte_order="big"), "packed formats"),
        (lambda g: g.compare([0, 2]), "name the array's format"),
        (lambda g: g.read_symbols(3, range(4)), "multiple"),
        (lambda g: g.read_symbols(2**64 + 2, range(4)), "size overflows"),
        (lambda g: g.read_symbols(2, range(6)), "256 entries"),
        (lambda g: g.read_symbols(9, range(512)), "256 entries"),
        (lambda g: g.read_symbols(2, []), "256 entries"),
        (lambda g: g.read_symbols(2, [[], []]), "none empty"),
        (lambda g: g.read_symbols(2, [None, 1]), "plain values"),
    ],
)
def test_a_bad_call_leaves_the_generator_alone(call, cause):
    generator = Generator(5)
    with pytest.raises(ValueError, match=cause):
        call(generator)
    assert generator.tell() == 0
